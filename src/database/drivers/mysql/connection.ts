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
import { type Described, describeFields } from './types.js'

// These make the server behave as the other engines do: it refuses what it would cut short, stores an id of 0 as 0,
// sorts by more than the first 1,024 bytes, and (MariaDB alone can) computes every value of an update from the old row.
const SESSION = `set time_zone = '+00:00', max_sort_length = greatest(@@max_sort_length, 8192),
  sql_mode = concat_ws(',', nullif(replace(@@sql_mode, 'NO_BACKSLASH_ESCAPES', ''), ''),
    'STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO' /*M! , 'SIMULTANEOUS_ASSIGNMENT' */)`

// The limit, `max_prepared_stmt_count`, is for all of a server's connections together.
const TOO_MANY_PREPARED = 1461

interface Prepared extends Described {
  readonly statement: mysql.PrepareStatementInfo
}

type Callback = (cause: unknown, outcome: unknown, fields?: mysql.FieldPacket[]) => void

export class MysqlConnection implements Connection {
  broken = false
  readonly #client: mysql.Connection
  readonly #settings: Settings
  readonly #statements: StatementCache<Prepared>
  #cursor: MysqlCursor | undefined
  #keyStep = 1n

  constructor(client: mysql.Connection, settings: Settings) {
    this.#client = client
    this.#settings = settings
    this.#statements = new StatementCache(settings.preparedStatements, ({ statement }) => this.#unprepare(statement))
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

  run(command: Command): Promise<Result> {
    const { sql, bindings } = command
    this.#cursor?.makeWay()
    const known = this.#statements.get(sql)
    if (known) return this.#execute(known, command)
    // Not every statement can be prepared. A select from a table always is: as text, a FLOAT would have only six digits.
    if (bindings.length > 0 || /^(select|with)\b.*\bfrom\b/s.test(sql)) return this.#prepareAndExecute(command)
    return this.#send(sql, { columns: [], fields: [] }, (done) => this.#client.query(sql, done))
  }

  async openCursor({ sql, bindings }: Command, inTransaction: boolean): Promise<Cursor> {
    this.#cursor?.makeWay()
    const statement = await this.#prepare(sql)
    const rows = statement.execute(bindings.map(toMysql))
    const cursor = new MysqlCursor(this.#client, rows, (cause) => this.#failure(cause, sql))
    this.#cursor = cursor
    return {
      read: (size) => cursor.read(size),
      close: async () => {
        // The protocol cannot stop a result halfway. Either the connection goes, or the rest is read and thrown away.
        if (cursor.finished || inTransaction) await cursor.discard()
        else this.#destroy()
        this.#unprepare(statement)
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

  #prepare(sql: string): Promise<mysql.PrepareStatementInfo> {
    return new Promise((resolve, reject) => {
      this.#client.prepare(sql, (cause, statement) => (cause ? reject(this.#failure(cause, sql)) : resolve(statement)))
    })
  }

  async #prepareAndExecute(command: Command): Promise<Result> {
    const statement = await this.#prepare(command.sql).catch((error) => {
      if (error.cause?.errno !== TOO_MANY_PREPARED) throw error
      this.forgetStatements()
      return this.#prepare(command.sql)
    })
    const prepared: Prepared = { statement, columns: [], fields: [] }
    const isKept = this.#statements.add(command.sql, prepared)
    try {
      return await this.#execute(prepared, command)
    } finally {
      if (!isKept) this.#unprepare(prepared.statement)
    }
  }

  #execute(prepared: Prepared, { sql, bindings }: Command): Promise<Result> {
    return this.#send(sql, prepared, (done) => prepared.statement.execute(bindings.map(toMysql), done))
  }

  #send(sql: string, last: Described, start: (done: Callback) => unknown): Promise<Result> {
    return new Promise((resolve, reject) => {
      start((cause, outcome, fields) =>
        cause ? reject(this.#failure(cause, sql)) : resolve(this.#toResult(sql, last, outcome, fields)),
      )
    })
  }

  #unprepare(statement: mysql.PrepareStatementInfo): void {
    if (!this.broken) statement.close()
  }

  #failure(cause: unknown, sql: string): DatabaseError {
    const error = translateError(cause, sql, this.#settings)
    if (error instanceof ConnectionError) this.broken = true
    return error
  }

  #toResult(sql: string, last: Described, outcome: unknown, fields: mysql.FieldPacket[] | undefined): Result {
    if (fields && Array.isArray(outcome)) {
      // A stored procedure gives a list of results. The first is taken.
      const [columns, rows] = Array.isArray(fields[0]) ? [fields[0], outcome[0]] : [fields, outcome]
      return { columns: describeFields(columns, last), rows, affected: 0 }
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

function toMysql(value: Value): Value {
  return value instanceof Date ? formatInstant(value) : value
}
