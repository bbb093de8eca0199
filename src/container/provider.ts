import { type Awaitable, runAll } from '../support/index.js'
import type { Container } from './container.js'

/** Sets up one part of an app, and takes it down again. */
export interface Provider {
  /** Binds services. Other providers may not have registered yet, so it should make none. */
  register?(container: Container): void
  /** Runs once every provider has registered. Asynchronous set-up belongs here. */
  boot?(container: Container): Awaitable<void>
  /** Runs when the app closes, in the reverse order of booting. */
  shutdown?(container: Container): Awaitable<void>
}

/**
 * Registers the providers, boots them in order, and gives the function that shuts them down.
 * If one fails to boot, those before it are shut down and its error is thrown.
 */
export async function bootProviders(
  container: Container,
  providers: readonly Provider[],
): Promise<() => Promise<void>> {
  const booted: Provider[] = []
  const shutDown = (): Promise<void> => {
    const steps = booted.splice(0).map((provider) => () => container.run(() => provider.shutdown?.(container)))
    return runAll(steps.reverse())
  }

  for (const provider of providers) provider.register?.(container)
  try {
    for (const provider of providers) {
      await container.run(() => provider.boot?.(container))
      booted.push(provider)
    }
  } catch (error) {
    // The failure to boot is the cause; what a half-started app throws while stopping would only hide it.
    await shutDown().catch(() => {})
    throw error
  }
  return shutDown
}
