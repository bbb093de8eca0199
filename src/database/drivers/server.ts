import { type Awaitable, messageOf } from '../../support/index.js'
import type { Settings } from '../config/settings.js'
import { ConnectionError } from '../errors.js'
import type { Command, Connection } from './driver.js'

// What the drivers of database servers share.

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
