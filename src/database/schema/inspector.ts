import type { Value } from '../values/value.js'
import type { TableInfo, TableSummary } from './table-info.js'

/** Runs one of Corvel's own queries on the schema. */
export type Ask = <Found>(sql: string, ...bindings: Value[]) => Promise<Found[]>

/** Reads an engine's catalogue. Tables go by their real names here, prefix and all. */
export interface Inspector {
  tables(ask: Ask): Promise<TableSummary[]>
  describe(ask: Ask, table: string, schema: string | undefined): Promise<TableInfo | undefined>
  /** About how many rows a table has, found without reading them all. */
  estimateRows(ask: Ask, table: string): Promise<number | undefined>
  /** The names that a new index or constraint must not have. */
  takenNames(ask: Ask): Promise<string[]>
}
