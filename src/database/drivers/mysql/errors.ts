import { messageOf } from '../../../support/index.js'
import type { Settings } from '../../config/settings.js'
import { REFUSE_CLASH } from '../../dialects/mysql/dialect.js'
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

// Server shutdown, packet too large, connection killed (MariaDB), idle too long (MySQL).
const CONNECTION_ENDED = [1053, 1153, 1927, 4031]
// Out of range, truncated, text that a column's character set cannot hold (three), malformed date, wrong type, too long,
// overflow, and on MySQL invalid JSON and a parameter that a column's character set cannot hold.
const BAD_VALUE = [1264, 1265, 1267, 1270, 1271, 1292, 1366, 1406, 1690, 3140, 3988]
// 1290 is for any option that forbids a statement.
const READ_ONLY = [1290, 1792, 1836]

export function translateError(cause: unknown, sql: string, settings: Settings): DatabaseError {
  const { errno = 0, sqlState } = cause as { errno?: number; sqlState?: string }
  // The driver itself refuses values that do not fit the statement.
  if (cause instanceof RangeError || cause instanceof TypeError) return failures.query(cause.message, { cause, sql })
  // Only what the server sent has an SQL state. The rest comes from the socket.
  if (sqlState === undefined || CONNECTION_ENDED.includes(errno)) return connectionLost(cause, sql)

  const message = messageOf(cause)
  if (READ_ONLY.includes(errno) && /read.only/i.test(message) && !settings.readOnly) return noLongerPrimary(cause, sql)
  const table = /^(?:insert into|update|delete from|alter table) `((?:[^`]|``)+)`/.exec(sql)?.[1]
  const details = { cause, sql, table: withoutPrefix(table, settings) }
  switch (errno) {
    case 1062:
    case 1586:
      // MySQL 8 writes the index as `table.index`.
      return new UniqueViolationError({
        ...details,
        constraint: / '([^']*)'$/.exec(message)?.[1]?.replace(`${table}.`, ''),
      })
    case 1216:
    case 1217:
    case 1451:
    case 1452: {
      const [, child, constraint, list = ''] =
        /\.`(.+?)`, CONSTRAINT `(.+?)` FOREIGN KEY \(`(.+?)`\)/.exec(message) ?? []
      const columns = list ? list.split('`, `') : []
      return new ForeignKeyViolationError({ ...details, table: withoutPrefix(child, settings), constraint, columns })
    }
    case 1048:
    case 1364:
      return new NotNullViolationError({ ...details, columns: /'(.*)' /.exec(message.replace("n't", ''))?.slice(1) })
    case 3819:
    case 4025:
      return new CheckViolationError({ ...details, constraint: /[`'](.+?)[`']/.exec(message)?.[1] })
    case 1020:
    case 1213:
      return new DeadlockError(details)
    case 1021:
    case 1114:
      return failures.disk(message, details)
    case 1205:
    case 3572:
      return failures.lock(message, details)
    default:
      if (errno === 1242 && sql.includes(REFUSE_CLASH)) return new UniqueViolationError(details)
      return (BAD_VALUE.includes(errno) ? failures.value : failures.query)(message, details)
  }
}
