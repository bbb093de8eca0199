import { setMaxListeners } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { bootProviders, Container, type Provider } from '../container/index.js'
import { handleFetch, handleNodeRequest, Kernel, Router } from '../http/index.js'
import { type Awaitable, Background, CorvelError, detached, Logger, messageOf, runAll } from '../support/index.js'
import { type AppConfig, httpSettingsOf } from './config.js'
import { providersOf } from './providers.js'
import { AppServer, type ListenOptions, type ServerAddress } from './server.js'

const SIGNALS = ['SIGINT', 'SIGTERM'] as const

export class App {
  readonly container = new Container()
  /** What `createApp()` was given. */
  readonly config: AppConfig
  /** The `env` that it was given, or else `NODE_ENV`. */
  readonly env: string | undefined
  readonly #providers: readonly Provider[]
  readonly #kernel: Kernel
  readonly #servers: AppServer[] = []
  /** The requests that are still at work. One can outlast its connection. */
  readonly #working = new Set<Promise<void>>()
  #booting: Promise<() => Promise<void>> | undefined
  readonly #background = new Background()
  readonly #closer = new AbortController()
  #isBooted = false
  #closing: Promise<void> | undefined

  constructor(config: AppConfig) {
    // Every open stream of events listens to it.
    setMaxListeners(0, this.#closer.signal)
    const settings = httpSettingsOf(config, this.#closer.signal)
    const router = new Router()
    router.add(config.routes ?? [])
    this.container
      .instance(App, this)
      .instance(Router, router)
      .instance(Background, this.#background)
      .singleton(Logger, Logger)
    this.config = config
    this.env = settings.env
    this.#providers = providersOf(config, settings)
    this.#kernel = new Kernel(this.container, router, settings, config.use ?? [])
  }

  /** Registers and boots the providers, once. `listen`, `fetch` and `run` do it for you. */
  async boot(): Promise<void> {
    if (this.#closing) throw new CorvelError('E_APP_CLOSED', 'The app has been closed.', { status: 503 })
    this.#booting ??= detached(() => bootProviders(this.container, this.#providers))
    await this.#booting
    this.#isBooted = true
  }

  /** Runs a callback in a scope of this app, where its facades and models work. */
  async run<Result>(callback: () => Result): Promise<Awaited<Result>> {
    await this.boot()
    return this.container.run(callback)
  }

  /** @throws `E_LISTEN` when the port is in use, or is no port. */
  async listen(options: ListenOptions = {}): Promise<ServerAddress> {
    await this.boot()
    const server = new AppServer(this.listener)
    const address = await server.listen(options)
    this.#servers.push(server)
    if (options.closeOnSignals) this.#closeOnSignals()
    if (options.work !== false) await this.work()
    return address
  }

  /** Starts the queue's worker and the schedule, with or without a server. */
  async work({ closeOnSignals }: Pick<ListenOptions, 'closeOnSignals'> = {}): Promise<void> {
    await this.boot()
    if (closeOnSignals) this.#closeOnSignals()
    await this.#background.start()
  }

  /** Answers a web `Request`, with no socket. */
  async fetch(request: Request): Promise<Response> {
    await this.boot()
    const { response, done } = handleFetch(this.#kernel, request)
    this.#track(done)
    return response
  }

  /** A request listener, for a Node server of your own. */
  readonly listener = (incoming: IncomingMessage, response: ServerResponse): void => {
    if (this.#isBooted) {
      this.#track(handleNodeRequest(this.#kernel, incoming, response))
      return
    }
    this.boot().then(
      () => this.listener(incoming, response),
      (error) => {
        this.container.make(Logger).error(messageOf(error), { err: error })
        response.writeHead(503).end()
      },
    )
  }

  /** Stops listening, waits up to `graceSeconds` for the requests under way, and shuts the providers down. */
  close({ graceSeconds = 10 }: { readonly graceSeconds?: number } = {}): Promise<void> {
    const timeoutMs = graceSeconds * 1000
    this.#closing ??= (async () => {
      for (const signal of SIGNALS) process.off(signal, this.#onSignal)
      this.#closer.abort()
      const deadline = sleep(timeoutMs, undefined, { ref: false })
      await Promise.all([this.#background.stop(), ...this.#servers.map((server) => server.close(timeoutMs))])
      await Promise.race([Promise.all(this.#working), deadline])
      const shutDown = await this.#booting?.catch(() => undefined)
      await runAll([() => shutDown?.(), () => this.container.dispose()])
    })()
    return this.#closing
  }

  #closeOnSignals(): void {
    for (const signal of SIGNALS) process.off(signal, this.#onSignal).once(signal, this.#onSignal)
  }

  readonly #onSignal = (): void => {
    this.close().catch((error) => {
      this.container.make(Logger).error(messageOf(error), { err: error })
      process.exitCode = 1
    })
  }

  #track(work: Awaitable<void>): void {
    if (!work) return
    this.#working.add(work)
    const forget = (): void => void this.#working.delete(work)
    work.then(forget, forget)
  }
}

/**
 * @throws `E_INVALID_CONFIG`, or `E_DUPLICATE_ROUTE`.
 * @example
 * const app = createApp({ key, database: 'sqlite:storage/app.db', routes })
 * const { url } = await app.listen({ port: 3000 })
 */
export function createApp(config: AppConfig = {}): App {
  return new App(config)
}
