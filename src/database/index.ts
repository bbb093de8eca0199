export type { ConnectionConfig, ConnectionOptions } from './config/settings.js'
export { connect, type DatabaseConfig } from './connect.js'
export { Database, DB, executorOf, familyOf, type ManualTransaction } from './database.js'
export type { Result, ResultColumn } from './drivers/driver.js'
export {
  CheckViolationError,
  ConnectionError,
  DatabaseError,
  DeadlockError,
  ForeignKeyViolationError,
  invalidQuery,
  NotNullViolationError,
  RowNotFoundError,
  UniqueViolationError,
} from './errors.js'
export type { Executor, TransactionOptions } from './execution/executor.js'
export type { Transaction } from './execution/transaction.js'
export { MigrationError } from './migrations/errors.js'
export { loadMigrations, type Migration, type Migrations } from './migrations/migration.js'
export { type MigrationStatus, Migrator } from './migrations/migrator.js'
export { migrateOwnTables, OwnTables } from './migrations/own-tables.js'
export { countQuery } from './query/aggregates.js'
export { assertRow } from './query/assignments.js'
export { returnedQuery, stateOf } from './query/builder.js'
export { assertTargeted, deleteRows, stepped, updateRows } from './query/change.js'
export type { JoinCondition } from './query/condition-clause.js'
export { insertNewRows, insertRows, upsertRows } from './query/insert.js'
export { macro, type QueryMacros } from './query/macro.js'
export { runningListeners } from './query/muted.js'
export { readPerGroup } from './query/per-group.js'
export { allOf, anyOf, compare, exists, group, inList, not, seal } from './query/predicates.js'
export { Query } from './query/query.js'
export { read } from './query/read.js'
export { Readable, resolved } from './query/readable.js'
export { decoded } from './query/rows.js'
export { compileSelect, nestedQuery } from './query/select-sql.js'
export { type Direction, type Join, keepsRows, type Parts, QueryState, type Selection } from './query/state.js'
export type {
  Condition,
  Decimal,
  KeyValue,
  List,
  Qualified,
  Reference,
  Total,
  ValueAt,
  Widen,
} from './query/types.js'
export { RedisConnection } from './redis.js'
export { type AnyColumn, Column, type Columns, definitionOf, type Mark } from './schema/column.js'
export { column, DEFAULT_LENGTH, MAX_LENGTH, MAX_PRECISION, MAX_SCALE } from './schema/column-types.js'
export type { Cast, CheckName, ColumnDefinition } from './schema/definition.js'
export { fitsBits, INTEGER_BITS, isWidening } from './schema/fit.js'
export type { Schema } from './schema/schema.js'
export type { ColumnInfo, ForeignKeyInfo, IndexInfo, TableInfo, TableShape } from './schema/table-info.js'
export { sameColumns } from './schema/table-info.js'
export { ColumnRef } from './sql/column-ref.js'
export { Aliased, bracketed, expressionOf, Sql, type Subquery, sql, subquery } from './sql/sql.js'
export type { Statement } from './sql/statement.js'
export type { Expression } from './sql/writer.js'
export { formatDecimal, parseDecimal } from './values/decimal.js'
export { type Decoder, decoderFor } from './values/decoders.js'
export { isCalendarDate, parseInstant } from './values/instant.js'
export { parseValue } from './values/parse.js'
export type { ColumnType, Row, Value } from './values/value.js'
export { isUuid, isValue } from './values/value.js'
