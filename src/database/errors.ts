import { CorvelError, type ErrorOptions } from '../support/index.js'

export interface DatabaseErrorDetails extends ErrorOptions {
  readonly table?: string
  readonly columns?: readonly string[]
  readonly constraint?: string
  readonly sql?: string
}

/** The database refused a statement. The driver's own error is the `cause`. */
export class DatabaseError extends CorvelError {
  /** The table, without the connection's prefix, where the engine tells. */
  readonly table: string | undefined
  /** The columns at fault, where the engine tells. */
  readonly columns: readonly string[]
  readonly constraint: string | undefined
  /** The statement, without its bindings. */
  readonly sql: string | undefined

  constructor(code: string, message: string, details: DatabaseErrorDetails = {}) {
    super(code, message, details)
    this.table = details.table
    this.columns = details.columns ?? []
    this.constraint = details.constraint
    this.sql = details.sql
  }

  /** The first of `columns`. */
  get column(): string | undefined {
    return this.columns[0]
  }
}

export class UniqueViolationError extends DatabaseError {
  constructor(details: DatabaseErrorDetails) {
    super('E_UNIQUE_VIOLATION', `Another row already has this value${place(details)}.`, details)
  }
}

export class ForeignKeyViolationError extends DatabaseError {
  constructor(details: DatabaseErrorDetails) {
    super(
      'E_FOREIGN_KEY_VIOLATION',
      `A foreign key would be broken${place(details)}: the row that it names is missing, or other rows still refer to this one.`,
      details,
    )
  }
}

export class NotNullViolationError extends DatabaseError {
  constructor(details: DatabaseErrorDetails) {
    super('E_NOT_NULL_VIOLATION', `A value is required${place(details)}.`, details)
  }
}

export class CheckViolationError extends DatabaseError {
  constructor(details: DatabaseErrorDetails) {
    super('E_CHECK_VIOLATION', `A value is not allowed${place(details)}.`, details)
  }
}

/** A deadlock or a serialisation failure. The whole transaction is lost, and running it again may succeed. */
export class DeadlockError extends DatabaseError {
  constructor(details: DatabaseErrorDetails) {
    super('E_DEADLOCK', 'The transaction clashed with another. Pass { retries } to transaction() to run it again.', {
      ...details,
      status: 503,
    })
  }
}

/** The database cannot be reached or opened, or the connection was lost. Status 503. */
export class ConnectionError extends DatabaseError {
  constructor(message: string, details: DatabaseErrorDetails = {}) {
    super('E_CONNECTION', message, { ...details, status: 503 })
  }
}

/** `firstOrFail` found nothing. Status 404. */
export class RowNotFoundError extends CorvelError {
  constructor(table: string) {
    super('E_ROW_NOT_FOUND', `No row in "${table}" matches.`, { status: 404 })
  }
}

/** The codes of the failures that have no class of their own. */
export const failures = {
  query: (message: string, details: DatabaseErrorDetails): DatabaseError =>
    new DatabaseError('E_QUERY', message, details),
  value: (message: string, details: DatabaseErrorDetails): DatabaseError =>
    new DatabaseError('E_INVALID_VALUE', message, details),
  disk: (message: string, details: DatabaseErrorDetails): DatabaseError =>
    new DatabaseError('E_DISK', `The database's disk would not take a write: ${message}`, { ...details, status: 507 }),
  lock: (message: string, details: DatabaseErrorDetails = {}): DatabaseError =>
    new DatabaseError('E_LOCK_TIMEOUT', message, { ...details, status: 503 }),
}

/** The builder was called in a way that cannot make a statement. */
export function invalidQuery(message: string): CorvelError {
  return new CorvelError('E_INVALID_QUERY', message)
}

function place({ table, columns = [], constraint }: DatabaseErrorDetails): string {
  const name = columns.length > 0 ? columns.map((column) => `"${column}"`).join(', ') : constraint && `"${constraint}"`
  return (name ? ` for ${name}` : '') + (table ? ` in "${table}"` : '')
}
