import type { NamedColumn } from '../../schema/blueprint.js'
import { Editor, schemaError } from '../../schema/editor.js'
import type { ForeignKeyInfo, IndexInfo, TableInfo } from '../../schema/table-info.js'
import type { ColumnType } from '../../values/value.js'
import { ownCheck, typeChecks, UUID_COMMENT } from './inspector.js'

const TYPES: Partial<Record<ColumnType, string>> = {
  float: 'double',
  text: 'longtext',
  uuid: 'char(36)',
  // A native ENUM sorts by position and takes numbers for its values. This behaves as the other engines do.
  enum: 'varchar(255) character set utf8mb4 collate utf8mb4_bin',
  instant: 'datetime(3)',
  binary: 'longblob',
}

export class MysqlEditor extends Editor {
  override readonly isTransactional = false

  override async atomically<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    if (!this.executor.transaction) return work()
    throw schemaError('MySQL would commit the open transaction before changing the schema. Make the change outside it.')
  }

  /** `modify` restates the whole column, so its collation and its comment are carried over. */
  async changeColumn(table: TableInfo, column: NamedColumn): Promise<void> {
    const { writer } = this
    const old = table.columns.find(({ name }) => name === column.name)
    const [kept] = await this.ask<{ Collation: string | null; Comment: string }>(
      `show full columns from ${writer.table(table.name)} where field = ${writer.bind(column.name)}`,
    )
    const isText = [old?.type, column.type].every((type) => type === 'string' || type === 'text')
    const parts = [
      writer.quote(column.name),
      this.typeSql(column),
      isText && kept?.Collation && `collate ${writer.quote(kept.Collation)}`,
      kept?.Comment && old?.type !== 'uuid' && column.type !== 'uuid' && `comment ${writer.bind(kept.Comment)}`,
      ...this.constraintsSql(column),
      await ownCheck(this.ask, writer.table(table.name), column.name),
    ]
    await this.alter(
      table,
      ...(await this.#dropChecks(table, column.name)),
      `modify column ${parts.filter(Boolean).join(' ')}`,
    )
  }

  override async dropColumn(table: TableInfo, name: string): Promise<void> {
    await this.alter(table, ...(await this.#dropChecks(table, name)), `drop column ${this.writer.quote(name)}`)
  }

  /** MySQL will not rename a column that a check names, so an enum's check is made anew. */
  override async renameColumn(table: TableInfo, from: string, to: string): Promise<void> {
    const { writer } = this
    const checks = await typeChecks(this.ask, writer.table(table.name))
    const { name, values } = checks.find(({ column }) => column === from) ?? {}
    if (!name || !values) return super.renameColumn(table, from, to)
    await this.alter(
      table,
      `drop constraint ${writer.quote(name)}`,
      `rename column ${writer.quote(from)} to ${writer.quote(to)}`,
      `add check (${writer.quote(to)} in (${values.map((value) => writer.bind(value)).join(', ')}))`,
    )
  }

  override addColumn(table: TableInfo, column: NamedColumn): Promise<void> {
    const key = column.primary ? [`add primary key (${this.writer.quote(column.name)})`] : []
    return this.alter(table, `add column ${this.columnSql(column)}`, ...key)
  }

  setPrimaryKey(table: TableInfo, columns: readonly string[]): Promise<void> {
    const drop = table.primaryKey.length > 0 ? ['drop primary key'] : []
    return this.alter(table, ...drop, `add primary key (${this.writer.list(columns)})`)
  }

  /** MySQL insists on an index for each foreign key, so one that would be left without gets a plain one. */
  override dropIndex(table: TableInfo, index: IndexInfo): Promise<void> {
    const covers = (columns: readonly string[], key: ForeignKeyInfo): boolean =>
      key.columns.every((name, place) => columns[place] === name)
    const others = [table.primaryKey, ...table.indexes.filter((other) => other !== index).map(({ columns }) => columns)]
    const bare = table.foreignKeys.filter(
      (key) => covers(index.columns, key) && !others.some((columns) => covers(columns, key)),
    )
    return this.alter(
      table,
      `drop index ${this.writer.quote(index.name)}`,
      ...bare.map(({ columns }) => `add index (${this.writer.list(columns)})`),
    )
  }

  override dropForeignKey(table: TableInfo, { name = '' }: ForeignKeyInfo): Promise<void> {
    return this.alter(table, `drop foreign key ${this.writer.quote(name)}`)
  }

  protected typeSql({ type, length, precision, scale, autoIncrement }: NamedColumn): string {
    if (autoIncrement) return `${type} auto_increment`
    if (type === 'string') return `varchar(${length})`
    return type === 'decimal' ? `decimal(${precision}, ${scale})` : (TYPES[type] ?? type)
  }

  protected override constraintsSql(column: NamedColumn): string[] {
    // MariaDB takes no NOT NULL on a generated column, and wants a check to come last.
    const parts = super.constraintsSql({ ...column, nullable: column.nullable || column.generated !== undefined })
    return column.type === 'uuid' ? [...parts, `comment '${UUID_COMMENT}'`] : parts
  }

  protected override defaultSql(column: NamedColumn): string | undefined {
    const fallback = super.defaultSql(column)
    // MySQL takes a default for its long types only as an expression.
    return fallback !== undefined && ['text', 'json', 'binary'].includes(column.type) ? `(${fallback})` : fallback
  }

  protected nowSql({ type }: NamedColumn): string {
    return type === 'date' ? '(current_date)' : 'current_timestamp(3)'
  }

  protected override tableOptions(): string {
    return ` default character set ${this.writer.quote(this.executor.resources.settings.charset ?? 'utf8mb4')}`
  }

  async #dropChecks(table: TableInfo, column: string): Promise<string[]> {
    const checks = await typeChecks(this.ask, this.writer.table(table.name))
    return checks.flatMap((check) =>
      check.column === column && check.name ? [`drop constraint ${this.writer.quote(check.name)}`] : [],
    )
  }
}
