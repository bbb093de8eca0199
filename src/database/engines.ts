import type { DriverName } from './config/settings.js'
import type { Dialect } from './dialects/dialect.js'
import { mysqlDialect } from './dialects/mysql/dialect.js'
import { MysqlEditor } from './dialects/mysql/editor.js'
import { mysqlInspector } from './dialects/mysql/inspector.js'
import { postgresDialect } from './dialects/postgres/dialect.js'
import { PostgresEditor } from './dialects/postgres/editor.js'
import { postgresInspector } from './dialects/postgres/inspector.js'
import { sqliteDialect } from './dialects/sqlite/dialect.js'
import { SqliteEditor } from './dialects/sqlite/editor.js'
import { sqliteInspector } from './dialects/sqlite/inspector.js'
import type { Driver } from './drivers/driver.js'
import { mysqlDriver } from './drivers/mysql/driver.js'
import { postgresDriver } from './drivers/postgres/driver.js'
import { sqliteDriver } from './drivers/sqlite/driver.js'
import type { Executor } from './execution/executor.js'
import type { Editor } from './schema/editor.js'
import type { Inspector } from './schema/inspector.js'

/** All that Corvel needs of a kind of database. A new one is these four parts, and a line below. */
export interface Engine {
  readonly driver: Driver
  readonly dialect: Dialect
  readonly inspector: Inspector
  editor(executor: Executor): Editor
}

export const engines: Record<DriverName, Engine> = {
  sqlite: {
    driver: sqliteDriver,
    dialect: sqliteDialect,
    inspector: sqliteInspector,
    editor: (executor) => new SqliteEditor(executor),
  },
  postgres: {
    driver: postgresDriver,
    dialect: postgresDialect,
    inspector: postgresInspector,
    editor: (executor) => new PostgresEditor(executor),
  },
  mysql: {
    driver: mysqlDriver,
    dialect: mysqlDialect,
    inspector: mysqlInspector,
    editor: (executor) => new MysqlEditor(executor),
  },
}
