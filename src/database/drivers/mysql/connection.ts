import type mysql from 'mysql2'
import type { Settings } from '../../config/settings.js'
import { ConnectionError, type DatabaseError } from '../../errors.js'
import { decodeInteger } from '../../values/decoders.js'
import { formatInstant } from '../../values/instant.js'
import type { Value } from '../../values/value.js'
import { type Command, type Connection, type Cursor, plain, type Result } from '../driver.js'
import { StatementCache } from '../statement-cache.js'
import { MysqlCursor } from './cursor.js'
import { translateError } from './errors.js'
import { describeField } from './types.js'

// These make the server behave as the other engines do: it refuses what it would cut short, stores an id of 0 as 0,
// sorts by more than the first 1,024 bytes, and (MariaDB alone can) computes every value of an update from the old row.
const SESSION = `set time_zone = '+00:00', max_sort_length = greatest(@@max_sort_length, 8192),
  sql_mode = concat_ws(',', nullif(replace(@@sql_mode, 'NO_BACKSLASH_ESCAPES', ''), ''),
    'STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO' /*M! , 'SIMULTANEOUS_ASSIGNMENT' */)`

export class MysqlConnection implements Connection {
  broken = false
  readonly #client: mysql.Connection
  readonly #settings: Settings
  readonly #statements: StatementCache<string>
  #cursor: MysqlCursor | undefined
  #keyStep = 1n

  constructor(client: mysql.Connection, settings: Settings) {
    this.#client = client
    this.#settings = settings
    this.#statements = new StatementCache(settings.preparedStatements, (sql) => this.#unprepare(sql))
    for (const event of ['error', 'end']) {
      client.on(event, (cause) => {
        this.broken = true
        this.#cursor?.fail(cause ?? new Error('The server closed it.'))
      })
    }
  }

  async setUp(): Promise<void> {
    await this.run(plain(SESSION))
    if (this.#settings.readOnly) await this.run(plain('set session transaction read only'))
    const { rows } = await this.run(plain('select @@auto_increment_increment'))
    this.#keyStep = BigInt(String(rows[0]?.[0]))
  }

  run({ sql, bindings }: Command): Promise<Result> {
    this.#cursor?.makeWay()
    return new Promise((resolve, reject) => {
      // Not every statement can be prepared. A select from a table always is: as text, a FLOAT would have only six digits.
      const isPrepared = bindings.length > 0 || /^(select|with)\b.*\bfrom\b/s.test(sql)
      const isKept = isPrepared && this.#keep(sql)
      const done = (cause: unknown, outcome: unknown, fields?: mysql.FieldPacket[]): void => {
        if (isPrepared && !isKept) this.#unprepare(sql)
        if (cause) reject(this.#failure(cause, sql))
        else resolve(this.#toResult(sql, outcome, fields))
      }
      if (isPrepared) this.#client.execute(prepared(sql), bindings.map(toMysql), done)
      else this.#client.query(sql, done)
    })
  }

  openCursor({ sql, bindings }: Command, inTransaction: boolean): Cursor {
    this.#cursor?.makeWay()
    const isKept = this.#keep(sql)
    const cursor = new MysqlCursor(this.#client, this.#client.execute(prepared(sql), bindings.map(toMysql)), (cause) =>
      this.#failure(cause, sql),
    )
    this.#cursor = cursor
    return {
      read: (size) => cursor.read(size),
      close: async () => {
        // The protocol cannot stop a result halfway. Either the connection goes, or the rest is read and thrown away.
        if (cursor.finished || inTransaction) await cursor.discard()
        else this.#destroy()
        if (!isKept) this.#unprepare(sql)
        if (this.#cursor === cursor) this.#cursor = undefined
      },
    }
  }

  forgetStatements(): void {
    this.#statements.clear()
  }

  async close(): Promise<void> {
    if (!this.broken) await new Promise((resolve) => this.#client.end(resolve))
    this.#destroy()
  }

  #destroy(): void {
    this.broken = true
    this.#client.destroy()
    // `destroy` only half-closes the socket, which then lingers while the server has rows to send.
    ;(this.#client as unknown as { stream: { destroy(): void } }).stream.destroy()
  }

  #keep(sql: string): boolean {
    return this.#statements.get(sql) !== undefined || this.#statements.add(sql, sql)
  }

  #unprepare(sql: string): void {
    if (!this.broken) this.#client.unprepare(prepared(sql) as never)
  }

  #failure(cause: unknown, sql: string): DatabaseError {
    const error = translateError(cause, sql, this.#settings)
    if (error instanceof ConnectionError) this.broken = true
    return error
  }

  #toResult(sql: string, outcome: unknown, fields: mysql.FieldPacket[] | undefined): Result {
    if (fields && Array.isArray(outcome)) {
      // A stored procedure gives a list of results. The first is taken.
      const [columns, rows] = Array.isArray(fields[0]) ? [fields[0], outcome[0]] : [fields, outcome]
      return { columns: columns.map(describeField), rows, affected: 0 }
    }
    const { affectedRows, insertId, info } = outcome as mysql.ResultSetHeader
    // An update's summary starts "Rows matched: 3", in the server's language. `affectedRows` leaves out unchanged rows.
    const matched = /^\s*update\b/i.test(sql) ? /\d+/.exec(info)?.[0] : undefined
    const generatedKeys = Array.from({ length: insertId ? affectedRows : 0 }, (_, index) =>
      decodeInteger(BigInt(insertId) + BigInt(index) * this.#keyStep),
    ) as (number | bigint)[]
    return { columns: [], rows: [], affected: Number(matched ?? affectedRows), generatedKeys }
  }
}

/** The driver finds a prepared statement by these options, so they must be the same each time. */
function prepared(sql: string): mysql.QueryOptions {
  return { sql, rowsAsArray: true }
}

function toMysql(value: Value): Value {
  return value instanceof Date ? formatInstant(value) : value
}
