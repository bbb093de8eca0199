import { Database, Migrator } from '../../database/index.js'
import type { Project } from '../project.js'

export const ADDRESS = {
  port: { type: 'string', description: 'The port to listen on. Default: PORT, or 3000' },
  host: { type: 'string', description: 'The address to listen on. Default: HOST, or 127.0.0.1' },
} as const

/** What a supervised server tells the process that started it. */
export interface Ready {
  readonly url: string
  readonly pending: number
}

export function announce({ url, pending }: Ready, more = ''): void {
  if (pending > 0)
    console.error(
      `corvel: ${pending} ${pending === 1 ? 'migration has' : 'migrations have'} not been run. Run: npx corvel migrate`,
    )
  console.log(`Serving ${url}${more}`)
}

export async function serve(
  project: Project,
  { port, host, work }: { port?: string | undefined; host?: string | undefined; work?: boolean },
): Promise<void> {
  const app = await project.app()
  try {
    const status = await app.run(async () =>
      app.container.has(Database)
        ? new Migrator(app.container.make(Database), await project.migrations()).status()
        : [],
    )
    const { url } = await app.listen({
      port: port ?? (process.env.PORT || 3000),
      host: host ?? (process.env.HOST || undefined),
      work,
      closeOnSignals: true,
    })
    const ready = { url, pending: status.filter(({ state }) => state === 'pending').length }
    if (!process.env.CORVEL_SUPERVISED) return announce(ready)
    // It stops when it is asked to, and when its supervisor has gone.
    const stop = (): unknown => app.close().finally(() => process.exit())
    process.on('message', (message) => message === 'stop' && stop()).on('disconnect', stop)
    process.send?.(ready)
  } catch (error) {
    await app.close()
    throw error
  }
}
