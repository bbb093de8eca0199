import type pg from 'pg'
import { messageOf } from '../../../support/index.js'
import type { Settings } from '../../config/settings.js'
import {
  CheckViolationError,
  type DatabaseError,
  DeadlockError,
  ForeignKeyViolationError,
  failures,
  NotNullViolationError,
  UniqueViolationError,
} from '../../errors.js'
import { withoutPrefix } from '../driver.js'
import { connectionLost, noLongerPrimary } from '../server.js'

export function translateError(cause: unknown, sql: string, settings: Settings): DatabaseError {
  const { severity, code = '', table, column, constraint, detail = '' } = cause as Partial<pg.DatabaseError>
  // Only what the server sent has a severity. The rest comes from the socket.
  if (!severity || /^(08(?!P01)|57P|25P03)/.test(code)) return connectionLost(cause, sql)
  if (code === '25006' && !settings.readOnly) return noLongerPrimary(cause, sql)

  const columns = column ? [column] : columnsIn(detail)
  const details = { cause, sql, constraint, columns, table: withoutPrefix(table, settings) }
  switch (code) {
    case '23505':
      return new UniqueViolationError(details)
    case '23503':
    case '23001':
      // When a parent is deleted, the table is the child's while the columns are the parent's.
      return new ForeignKeyViolationError(detail.includes('referenced from') ? { ...details, columns: [] } : details)
    case '23502':
      return new NotNullViolationError(details)
    case '23514':
      return new CheckViolationError(details)
    case '40P01':
    case '40001':
      return new DeadlockError(details)
    case '53100':
      return failures.disk(messageOf(cause), details)
    case '55P03':
      return failures.lock(messageOf(cause), details)
    default:
      return (code.startsWith('22') ? failures.value : failures.query)(messageOf(cause), details)
  }
}

/** Reads the names in `Key (a, "B")=(…)`. */
function columnsIn(detail: string): string[] {
  const list = /^[^(]*\((.+?)\)=\(/.exec(detail)?.[1] ?? ''
  const names = list.match(/"(?:[^"]|"")*"|[^,\s][^,]*/g) ?? []
  return names.map((name) => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name))
}
