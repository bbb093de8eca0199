import { type Awaitable, messageOf } from '../../support/index.js'
import type { Settings } from '../config/settings.js'
import { ConnectionError } from '../errors.js'
import type { Command, Connection } from './driver.js'

// What the drivers of database servers share.

/** The system's own wait before it probes a silent connection is two hours. */
export const KEEP_ALIVE_MS = 30_000

export function cannotConnect(engine: string, settings: Settings, cause: unknown): ConnectionError {
  const { socket, host = 'localhost', port, password } = settings
  const reason = password ? messageOf(cause).replaceAll(password, '***') : messageOf(cause)
  return new ConnectionError(
    `Cannot connect to ${engine} at ${socket ?? (port ? `${host}:${port}` : host)}: ${reason}`,
    {
      cause,
    },
  )
}

export function connectionLost(cause: unknown, sql?: string): ConnectionError {
  return new ConnectionError(`The connection to the database was lost: ${messageOf(cause)}`, { cause, sql })
}

/** After a failover the old primary only reads. The connection counts as lost, so that the next finds the new one. */
export function noLongerPrimary(cause: unknown, sql: string): ConnectionError {
  return new ConnectionError(`The database server takes no writes: ${messageOf(cause)}`, { cause, sql })
}

/** Asks for a lock that lasts as long as the connection, which is therefore all that there is to free. */
export async function lockBySession(
  connection: Connection,
  ask: Command,
): Promise<(() => Awaitable<void>) | undefined> {
  let granted = false
  try {
    const { rows } = await connection.run(ask)
    granted = Number(rows[0]?.[0]) === 1
    return granted ? () => connection.close() : undefined
  } finally {
    if (!granted) await connection.close()
  }
}
