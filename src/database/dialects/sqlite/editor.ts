import { ForeignKeyViolationError } from '../../errors.js'
import type { NamedColumn } from '../../schema/blueprint.js'
import { Editor, type NewForeignKey, type NewTable, schemaError } from '../../schema/editor.js'
import { parseEnumCheck } from '../../schema/reported.js'
import type { ForeignKeyInfo, IndexInfo, TableInfo } from '../../schema/table-info.js'
import type { ColumnType } from '../../values/value.js'
import {
  type ColumnText,
  type Constraint,
  parseTable,
  SQLITE_SYNTAX,
  type TableText,
  withoutKey,
  writeTable,
} from './table-text.js'

// The word "text" gives a column text affinity. Without it, SQLite would store the JSON `1.0` as the number 1.
const TYPES: Partial<Record<ColumnType, string>> = {
  float: 'real',
  uuid: 'uuid text',
  enum: 'text',
  instant: 'datetime',
  json: 'json text',
  binary: 'blob',
}

const KEYS_OFF = { before: ['pragma foreign_keys = off'], after: ['pragma foreign_keys = on'] }
const SCRATCH = 'corvel_rebuilt'

/** SQLite can alter little in place. For the rest, the table is built anew in the way that its manual lays down. */
export class SqliteEditor extends Editor {
  /** Dropping the old table would cascade to its children, so foreign keys are off, and are checked at the end. */
  override atomically<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    // The pragma has no effect once a transaction is open.
    if (this.executor.transaction) return super.atomically(work)
    const checked = async (): Promise<Outcome> => {
      const before = await this.#orphanCount()
      const outcome = await work()
      if ((await this.#orphanCount()) > before) throw new ForeignKeyViolationError({})
      return outcome
    }
    return this.executor.transact(checked, {}, KEYS_OFF)
  }

  override createTable(table: NewTable): Promise<void> {
    return super.createTable(
      table.columns.some(({ autoIncrement }) => autoIncrement) ? { ...table, primaryKey: [] } : table,
    )
  }

  override addColumn(table: TableInfo, column: NamedColumn): Promise<void> {
    const isConstant = column.default?.kind === 'value' || (column.nullable && !column.default)
    if (isConstant && !column.primary && !column.generated) return super.addColumn(table, column)
    const head = this.columnSql(column) + (column.primary && !column.autoIncrement ? ' primary key' : '')
    return this.#rebuild(table, (text) => ({
      ...text,
      columns: [...text.columns, { key: column.name.toLowerCase(), head, constraints: [] }],
    }))
  }

  changeColumn(table: TableInfo, column: NamedColumn): Promise<void> {
    const key = column.name.toLowerCase()
    const stays = ({ kind, body }: Constraint): boolean =>
      kind === 'check'
        ? parseEnumCheck(body, SQLITE_SYNTAX)?.column.toLowerCase() !== key
        : !['not', 'null', 'default'].includes(kind)
    const head = [
      this.writer.quote(column.name),
      column.autoIncrement ? 'integer' : this.typeSql(column),
      ...this.constraintsSql(column),
    ].join(' ')
    const change = (old: ColumnText): ColumnText =>
      old.key === key ? { key, head, constraints: old.constraints.filter(stays) } : old
    return this.#rebuild(table, (text) => ({
      ...text,
      columns: text.columns.map(change),
      constraints: text.constraints.filter(stays),
    }))
  }

  setPrimaryKey(table: TableInfo, columns: readonly string[]): Promise<void> {
    const required = table.columns
      .filter(({ name, nullable }) => nullable && columns.includes(name))
      .map(({ name }) => name.toLowerCase())
    return this.#rebuild(table, (old) => {
      const text = withConstraint(
        withoutKey(old, ['primary'], table.primaryKey),
        `primary key (${this.writer.list(columns)})`,
      )
      return {
        ...text,
        columns: text.columns.map((column) =>
          required.includes(column.key) ? { ...column, head: `${column.head} not null` } : column,
        ),
      }
    })
  }

  override dropIndex(table: TableInfo, index: IndexInfo): Promise<void> {
    if (!index.name.startsWith('sqlite_autoindex_')) return super.dropIndex(table, index)
    return this.#rebuild(table, (text) => withoutKey(text, ['unique'], index.columns))
  }

  override addForeignKey(table: TableInfo, key: NewForeignKey): Promise<void> {
    return this.#rebuild(table, (text) => withConstraint(text, this.foreignKeySql(key)))
  }

  override dropForeignKey(table: TableInfo, { columns }: ForeignKeyInfo): Promise<void> {
    return this.#rebuild(table, (text) => withoutKey(text, ['foreign', 'references'], columns))
  }

  protected typeSql({ type, length, precision, scale, primary, autoIncrement }: NamedColumn): string {
    if (autoIncrement) return 'integer primary key autoincrement'
    // A primary key spelt "integer" becomes the rowid, and counts up unasked.
    if (type === 'integer' && primary) return 'int'
    if (type === 'string') return `varchar(${length})`
    return type === 'decimal' ? `decimal(${precision}, ${scale})` : (TYPES[type] ?? type)
  }

  protected nowSql({ type }: NamedColumn): string {
    return type === 'date' ? 'current_date' : "(replace(strftime('%Y-%m-%d %H:%M:%f', 'now'), '.000', ''))"
  }

  async #rebuild(table: TableInfo, edit: (text: TableText) => TableText): Promise<void> {
    const name = this.realName(table)
    await this.#assertNothingCascades(name)
    const parts = await this.ask<{ type: string; sql: string }>(
      'select type, sql from sqlite_schema where tbl_name = ? collate nocase and sql is not null order by rowid',
      name,
    )
    const created = parts.find(({ type }) => type === 'table')?.sql ?? ''
    if (!/^create table/i.test(created))
      throw schemaError(`"${table.name}" is a view or a virtual table, and cannot be altered.`)

    const { writer } = this
    const columns = writer.list(table.columns.filter(({ generated }) => !generated).map((column) => column.name))
    const definition = writeTable(edit(parseTable(created)))
    await this.run(`create table ${SCRATCH} ${definition}`)
    if (/\bautoincrement\b/i.test(created)) {
      await this.run(
        `insert into sqlite_sequence select '${SCRATCH}', seq from sqlite_sequence where name = ${writer.bind(name)}`,
      )
    }
    await this.run(`insert into ${SCRATCH} (${columns}) select ${columns} from ${writer.quote(name)}`)
    await this.run(`drop table ${writer.quote(name)}`)
    // The modern rename checks every view and trigger, and those on this table have nothing to stand on just now.
    await this.run('pragma legacy_alter_table = on')
    try {
      await this.run(`alter table ${SCRATCH} rename to ${writer.quote(name)}`)
    } finally {
      await this.run('pragma legacy_alter_table = off')
    }
    for (const { type, sql } of parts) if (type !== 'table') await this.run(sql)
  }

  async #assertNothingCascades(table: string): Promise<void> {
    const [child] = await this.ask<{ name: string }>(
      `select child.name from sqlite_schema as child, pragma_foreign_key_list(child.name) as key
       where child.type = 'table' and key."table" = ? collate nocase`,
      table,
    )
    const [setting] = await this.ask<{ foreign_keys: number }>('pragma foreign_keys')
    if (!child || setting?.foreign_keys === 0) return
    throw schemaError(
      `"${child.name}" refers to "${table}", so SQLite cannot make this change inside transaction(). Make it outside, or in a migration.`,
    )
  }

  /** An existing database may have some already, and they are no reason to refuse a change. */
  async #orphanCount(): Promise<number> {
    const [row] = await this.ask<{ count: number }>('select count(*) as count from pragma_foreign_key_check')
    return row?.count ?? 0
  }
}

function withConstraint(text: TableText, sql: string): TableText {
  return { ...text, constraints: [...text.constraints, { kind: '', sql, body: sql, columns: [] }] }
}
