import { codeOf, messageOf } from '../../../support/index.js'
import type { Settings } from '../../config/settings.js'
import {
  CheckViolationError,
  type DatabaseError,
  type DatabaseErrorDetails,
  DeadlockError,
  ForeignKeyViolationError,
  failures,
  NotNullViolationError,
  UniqueViolationError,
} from '../../errors.js'
import { withoutPrefix } from '../driver.js'

export function translateError(cause: unknown, sql: string, settings: Settings): DatabaseError {
  const message = messageOf(cause)
  const details = { cause, sql }
  switch (codeOf(cause)) {
    case 'SQLITE_CONSTRAINT_UNIQUE':
    case 'SQLITE_CONSTRAINT_PRIMARYKEY':
    case 'SQLITE_CONSTRAINT_ROWID':
      return new UniqueViolationError({ ...details, ...namedIn(message, settings) })
    case 'SQLITE_CONSTRAINT_NOTNULL':
      return new NotNullViolationError({ ...details, ...namedIn(message, settings) })
    case 'SQLITE_CONSTRAINT_CHECK':
      return new CheckViolationError({ ...details, constraint: message.replace(/^.*?failed: /, '') })
    case 'SQLITE_BUSY_SNAPSHOT':
      return new DeadlockError(details)
    case 'SQLITE_BUSY':
    case 'SQLITE_BUSY_RECOVERY':
      return failures.lock(`Another process kept the database locked for ${settings.busyTimeoutMs} ms.`, details)
    case 'SQLITE_FULL':
    case 'SQLITE_IOERR_WRITE':
    case 'SQLITE_IOERR_FSYNC':
    case 'SQLITE_IOERR_SHMSIZE':
      return failures.disk(message, details)
    case 'SQLITE_MISMATCH':
    case 'SQLITE_CONSTRAINT_DATATYPE':
      return failures.value(message, details)
    default:
      // `on delete restrict` is reported under the code for triggers, so the message decides.
      if (message.startsWith('FOREIGN KEY constraint failed')) return new ForeignKeyViolationError(details)
      return cause instanceof RangeError && message.includes('too big')
        ? failures.value(message, details)
        : failures.query(message, details)
  }
}

/** Reads "UNIQUE constraint failed: users.a, users.b" or "…: index 'name'". */
function namedIn(message: string, settings: Settings): DatabaseErrorDetails {
  const subject = message.replace(/^.*?failed: /, '')
  const index = /^index '(.*)'$/.exec(subject)?.[1]
  if (index) return { constraint: index }
  const table = subject.slice(0, subject.indexOf('.'))
  return { table: withoutPrefix(table, settings), columns: subject.slice(table.length + 1).split(`, ${table}.`) }
}
