import type { Awaitable } from '../../support/index.js'
import type { Settings } from '../config/settings.js'
import type { Decoder } from '../values/decoders.js'
import type { ColumnType, Value } from '../values/value.js'

export interface Command {
  readonly sql: string
  readonly bindings: readonly Value[]
}

export interface ResultColumn {
  readonly name: string
  readonly type: ColumnType
  readonly scale?: number
  readonly decode: Decoder | undefined
  /** The values are TypeScript's already, because a listener supplied them. */
  readonly isDecoded?: boolean
}

export interface Result {
  readonly columns: readonly ResultColumn[]
  /** Values as the engine gave them. They lose nothing, so they can be bound again; `decode` makes them TypeScript's. */
  readonly rows: unknown[][]
  /** How many rows a write inserted, matched or deleted. */
  readonly affected: number
  /** The keys that an insert generated, from an engine that has no `returning`. */
  readonly generatedKeys?: readonly (number | bigint)[]
}

export const NO_RESULT: Result = { columns: [], rows: [], affected: 0 }

/** Reads a result piece by piece. Other commands may run on its connection between two reads. */
export interface Cursor {
  /** Up to `size` rows; fewer only at the end. */
  read(size: number): Awaitable<Result>
  close(): Awaitable<void>
}

/** One open connection. It is given one command at a time, and throws only `DatabaseError`s. */
export interface Connection {
  readonly broken: boolean
  /** `false` once the engine has ended the transaction by itself; absent where the driver cannot tell. */
  readonly inTransaction?: boolean
  run(command: Command): Awaitable<Result>
  openCursor(command: Command, inTransaction: boolean): Awaitable<Cursor>
  /** Drops the prepared statements, which a change of schema may have made wrong. */
  forgetStatements(): void
  close(): Awaitable<void>
}

export interface Driver {
  /** Whether every query shares one connection, which must then never be kept or dropped. */
  readonly singleConnection: boolean
  connect(settings: Settings): Promise<Connection>
  /**
   * Tries to take a lock that every process sees, and gives the function that frees it.
   * The lock dies with the process that holds it.
   */
  tryLock(settings: Settings, name: string): Promise<(() => Awaitable<void>) | undefined>
}

/** A command with no values. */
export function plain(sql: string): Command {
  return { sql, bindings: [] }
}

/** A table's name as the app knows it. */
export function withoutPrefix(table: string | undefined, { prefix }: Settings): string | undefined {
  return table?.startsWith(prefix) ? table.slice(prefix.length) : table
}
