import { CorvelError } from '../../support/index.js'
import type { Executor } from '../execution/executor.js'
import type { Sql } from '../sql/sql.js'
import { Statement } from '../sql/statement.js'
import type { Writer } from '../sql/writer.js'
import { encodeValue, Unfit } from '../values/encode.js'
import type { ForeignKeyPlan, IndexPlan, NamedColumn } from './blueprint.js'
import { asker } from './catalog.js'
import { invalidColumn } from './column.js'
import type { Ask } from './inspector.js'
import type { ForeignKeyInfo, IndexInfo, TableInfo } from './table-info.js'

export type NewIndex = Required<IndexPlan>
export type NewForeignKey = ForeignKeyPlan & Required<Pick<ForeignKeyPlan, 'name' | 'targets'>>

export interface NewTable {
  readonly name: string
  readonly columns: readonly NamedColumn[]
  readonly primaryKey: readonly string[]
  readonly foreignKeys: readonly NewForeignKey[]
}

/** Writes and runs the statements that change a schema. This is standard SQL; each engine overrides where it differs. */
export abstract class Editor {
  /** Whether a change of schema can be rolled back. */
  readonly isTransactional: boolean = true
  protected readonly executor: Executor
  protected readonly writer: Writer
  protected readonly ask: Ask

  constructor(executor: Executor) {
    this.executor = executor
    this.writer = executor.writer({ inline: true })
    this.ask = asker(executor)
  }

  /** Runs several changes as one, as far as the engine can. */
  atomically<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    return this.executor.transact(work)
  }

  createTable({ name, columns, primaryKey, foreignKeys }: NewTable): Promise<void> {
    const items = [
      ...columns.map((column) => this.columnSql(column)),
      ...(primaryKey.length > 0 ? [`primary key (${this.writer.list(primaryKey)})`] : []),
      ...foreignKeys.map((key) => this.foreignKeySql(key)),
    ]
    return this.run(`create table ${this.writer.table(name)} (${items.join(', ')})${this.tableOptions()}`)
  }

  renameTable(table: TableInfo, name: string): Promise<void> {
    return this.alter(table, `rename to ${this.writer.bareTable(name)}`)
  }

  dropTable({ name, kind }: TableInfo): Promise<void> {
    return this.run(`drop ${kind} ${this.writer.table(name)}`)
  }

  addColumn(table: TableInfo, column: NamedColumn): Promise<void> {
    return this.alter(table, `add column ${this.columnSql(column)}${column.primary ? ' primary key' : ''}`)
  }

  abstract changeColumn(table: TableInfo, column: NamedColumn): Promise<void>

  renameColumn(table: TableInfo, from: string, to: string): Promise<void> {
    return this.alter(table, `rename column ${this.writer.quote(from)} to ${this.writer.quote(to)}`)
  }

  dropColumn(table: TableInfo, name: string): Promise<void> {
    return this.alter(table, `drop column ${this.writer.quote(name)}`)
  }

  abstract setPrimaryKey(table: TableInfo, columns: readonly string[]): Promise<void>

  addIndex(table: string, { name, columns, unique }: NewIndex): Promise<void> {
    const { writer } = this
    return this.run(
      `create ${unique ? 'unique ' : ''}index ${writer.quote(name)} on ${writer.table(table)} (${writer.list(columns)})`,
    )
  }

  dropIndex(_table: TableInfo, { name }: IndexInfo): Promise<void> {
    return this.run(`drop index ${this.writer.quote(name)}`)
  }

  addForeignKey(table: TableInfo, key: NewForeignKey): Promise<void> {
    return this.alter(table, `add ${this.foreignKeySql(key)}`)
  }

  dropForeignKey(table: TableInfo, { name = '' }: ForeignKeyInfo): Promise<void> {
    return this.alter(table, `drop constraint ${this.writer.quote(name)}`)
  }

  /** The column's type, with whatever makes it count up. */
  protected abstract typeSql(column: NamedColumn): string

  protected abstract nowSql(column: NamedColumn): string

  protected tableOptions(): string {
    return ''
  }

  protected columnSql(column: NamedColumn): string {
    const parts = [this.writer.quote(column.name), this.typeSql(column), ...this.constraintsSql(column)]
    return parts.join(' ')
  }

  protected constraintsSql(column: NamedColumn): string[] {
    const fallback = this.defaultSql(column)
    return [
      column.generated && `generated always as (${this.fragment(column.generated)}) stored`,
      !column.nullable && 'not null',
      fallback !== undefined && `default ${fallback}`,
      this.enumCheckSql(column),
    ].filter((part) => typeof part === 'string')
  }

  protected defaultSql(column: NamedColumn): string | undefined {
    const given = column.default
    if (!given || given.kind === 'make') return undefined
    if (given.kind === 'now') return this.nowSql(column)
    if (given.kind === 'sql') return `(${this.fragment(given.sql)})`
    const stored = column.cast ? column.cast.write(given.value) : given.value
    const value = encodeValue(stored, column, this.executor.dialect.maxDecimalDigits)
    if (value instanceof Unfit)
      throw invalidColumn(`The default of "${column.name}" cannot be stored: ${value.reason}.`)
    return this.writer.bind(value)
  }

  protected enumCheckSql({ name, values }: NamedColumn): string | undefined {
    return (
      values && `check (${this.writer.quote(name)} in (${values.map((value) => this.writer.bind(value)).join(', ')}))`
    )
  }

  protected foreignKeySql({ name, columns, table, targets, onDelete, onUpdate }: NewForeignKey): string {
    const { writer } = this
    const key = `constraint ${writer.quote(name)} foreign key (${writer.list(columns)})`
    const actions = (onDelete ? ` on delete ${onDelete}` : '') + (onUpdate ? ` on update ${onUpdate}` : '')
    return `${key} references ${writer.table(table)} (${writer.list(targets)})${actions}`
  }

  protected fragment({ expression }: Sql): string {
    return expression.write(this.writer)
  }

  /** The table's name in the engine's catalogue. */
  protected realName({ name }: TableInfo): string {
    return this.executor.resources.settings.prefix + name
  }

  protected alter(table: TableInfo, ...actions: string[]): Promise<void> {
    return this.run(`alter table ${this.writer.table(table.name)} ${actions.join(', ')}`)
  }

  protected async run(sql: string): Promise<void> {
    try {
      await this.executor.run(new Statement(sql, [], this.executor.dialect), 'schema')
    } finally {
      this.executor.schemaChanged()
    }
  }
}

export function schemaError(message: string): CorvelError {
  return new CorvelError('E_SCHEMA', message)
}
