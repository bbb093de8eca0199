import { setTimeout as sleep } from 'node:timers/promises'
import type Sqlite from 'better-sqlite3'
import { type Awaitable, codeOf } from '../../../support/index.js'
import type { Settings } from '../../config/settings.js'
import { parseDeclaredType } from '../../dialects/sqlite/types.js'
import { decodeInteger, decoderFor } from '../../values/decoders.js'
import { formatInstant } from '../../values/instant.js'
import type { Value } from '../../values/value.js'
import type { Command, Connection, Cursor, Result, ResultColumn } from '../driver.js'
import { StatementCache } from '../statement-cache.js'
import { translateError } from './errors.js'

const RETRY_PAUSE_MS = 10

interface Prepared {
  readonly statement: Sqlite.Statement<unknown[], unknown[]>
  /** What `*` stands for can change with the schema, whichever process changes it. */
  readonly hasStar: boolean
  /** Whether it gives integers as bigints, which is exact and slow. */
  isExact: boolean
  /** It gives one row at most, which the driver fetches faster when it is told so. */
  readonly isSingle: boolean
  columns?: readonly ResultColumn[]
  schemaVersion?: unknown
}

export class SqliteConnection implements Connection {
  readonly #database: Sqlite.Database
  readonly #settings: Settings
  readonly #statements: StatementCache<Prepared>
  #schemaVersion: Sqlite.Statement | undefined
  #cursorCount = 0

  constructor(database: Sqlite.Database, settings: Settings) {
    this.#database = database
    this.#settings = settings
    this.#statements = new StatementCache(settings.preparedStatements)
  }

  get broken(): boolean {
    return !this.#database.open
  }

  get inTransaction(): boolean {
    return this.#database.inTransaction
  }

  run(command: Command): Awaitable<Result> {
    try {
      return this.#execute(command)
    } catch (error) {
      if (isBusy(error)) return this.#retryWhileBusy(command, error)
      throw translateError(error, command.sql, this.#settings)
    }
  }

  /** An open SQLite statement would keep every other query waiting, so the rows go through a temporary table. */
  async openCursor({ sql, bindings }: Command): Promise<Cursor> {
    const { columns } = await this.run({ sql: `select * from (${sql}) limit 0`, bindings })
    const named = columnsOf(this.#database.prepare(sql)).map(
      ({ name }, index) => ({ ...columns[index], name }) as ResultColumn,
    )
    const spool = `temp.corvel_cursor_${++this.#cursorCount}`
    const drop = (): void => void this.#database.exec(`drop table if exists ${spool}`)
    await this.run({ sql: `create table ${spool} (${named.map((_, index) => `c${index}`).join(', ')})`, bindings: [] })
    try {
      await this.run({ sql: `insert into ${spool} ${sql}`, bindings })
    } catch (error) {
      drop()
      throw error
    }

    let position = 0
    return {
      read: async (size) => {
        const { rows } = await this.run({
          sql: `select * from ${spool} where rowid > ? limit ?`,
          bindings: [position, size],
        })
        position += rows.length
        return { columns: named, rows, affected: 0 }
      },
      close: drop,
    }
  }

  forgetStatements(): void {
    this.#statements.clear()
  }

  close(): void {
    this.#database.close()
  }

  #execute({ sql, bindings }: Command): Result {
    const prepared = this.#statements.get(sql) ?? this.#prepare(sql)
    const { statement } = prepared
    const values = bindings.map(toSqlite)
    if (!statement.reader) return { columns: [], rows: [], affected: statement.run(...values).changes }

    const rows = rowsOf(prepared, values)
    return { columns: this.#columns(prepared), rows, affected: statement.readonly ? 0 : rows.length }
  }

  #prepare(sql: string): Prepared {
    const statement = this.#database.prepare<unknown[], unknown[]>(sql)
    const isExact = !statement.readonly
    if (statement.reader) statement.raw().safeIntegers(isExact)
    const prepared = {
      statement,
      isExact,
      isSingle: statement.readonly && endsInLimitOne(sql),
      hasStar: /\*(?!\))/.test(sql),
    }
    // Many pragmas act when they are prepared, not when they are run.
    if (!/^\s*pragma/i.test(sql)) this.#statements.add(sql, prepared)
    return prepared
  }

  #columns(prepared: Prepared): readonly ResultColumn[] {
    if (prepared.hasStar) {
      this.#schemaVersion ??= this.#database.prepare('pragma schema_version').pluck()
      const version = this.#schemaVersion.get()
      if (version !== prepared.schemaVersion) prepared.columns = undefined
      prepared.schemaVersion = version
    }
    prepared.columns ??= columnsOf(prepared.statement)
    return prepared.columns
  }

  async #retryWhileBusy(command: Command, firstError: unknown): Promise<Result> {
    const deadline = performance.now() + this.#settings.busyTimeoutMs
    let lastError = firstError
    while (isBusy(lastError) && performance.now() < deadline) {
      await sleep(RETRY_PAUSE_MS)
      try {
        return this.#execute(command)
      } catch (error) {
        lastError = error
      }
    }
    throw translateError(lastError, command.sql, this.#settings)
  }
}

/** A read tries plain numbers first. If one of them may have been rounded, it runs again, and is exact from then on. */
function rowsOf(prepared: Prepared, values: unknown[]): unknown[][] {
  if (!prepared.isExact) {
    const rows = fetchRows(prepared, values)
    if (!rows.some((row) => row.some(mayBeRounded))) return rows
    prepared.isExact = true
    prepared.statement.safeIntegers()
  }
  const rows = fetchRows(prepared, values)
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) {
      if (typeof row[index] === 'bigint') row[index] = decodeInteger(row[index])
    }
  }
  return rows
}

function fetchRows({ statement, isSingle }: Prepared, values: unknown[]): unknown[][] {
  if (!isSingle) return statement.all(...values)
  const row = statement.get(...values)
  return row ? [row] : []
}

function endsInLimitOne(sql: string): boolean {
  return sql.endsWith(' limit 1') && !/--|\/\*|^\s*explain/i.test(sql)
}

function mayBeRounded(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER
}

function isBusy(error: unknown): boolean {
  const code = codeOf(error)
  return code === 'SQLITE_BUSY' || code === 'SQLITE_BUSY_RECOVERY'
}

function columnsOf(statement: Pick<Sqlite.Statement, 'columns'>): ResultColumn[] {
  return statement.columns().map(({ name, type: declared }) => {
    const { type, scale } = parseDeclaredType(declared ?? '')
    // Integers are already decoded, and text in an integer column must stay text.
    return { name, type, scale, decode: type === 'integer' || type === 'bigint' ? undefined : decoderFor(type, scale) }
  })
}

function toSqlite(value: Value): unknown {
  // The driver binds every number as a float, which a text column would keep as "7.0".
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value
  if (typeof value === 'boolean') return BigInt(value)
  return value instanceof Date ? formatInstant(value) : value
}
