import { createHash } from 'node:crypto'
import { listOf } from '../../support/index.js'
import type { Executor } from '../execution/executor.js'
import { type ForeignKeyPlan, foreignKeyOf, type IndexPlan, indexOf, type NamedColumn, type Step } from './blueprint.js'
import { asker, describeTable, listTables } from './catalog.js'
import { type Editor, type NewForeignKey, schemaError } from './editor.js'
import { assertAddable, assertFits } from './fit.js'
import { type ColumnInfo, sameColumns, type TableInfo } from './table-info.js'

// PostgreSQL cuts a name at 63 bytes. This leaves room for a number after it.
const MAX_NAME_BYTES = 60

type Keyed = Pick<TableInfo, 'name' | 'primaryKey'>

/** Checks changes against the schema as it is, and breaks them into the steps that every engine takes alike. */
export class Changes {
  readonly #executor: Executor
  readonly #editor: Editor
  #takenNames: Set<string> | undefined

  constructor(executor: Executor, editor: Editor) {
    this.#executor = executor
    this.#editor = editor
  }

  async create(name: string, columns: readonly NamedColumn[], steps: readonly Step[]): Promise<void> {
    if (columns.length === 0) throw schemaError(`"${name}" needs at least one column.`)
    const primaryKey =
      steps.flatMap((step) => (step.kind === 'primary' ? [step.columns] : [])).at(-1) ??
      columns.filter(({ primary }) => primary).map((column) => column.name)
    const indexes = [
      ...columns.flatMap((column) => indexOf(column) ?? []),
      ...steps.flatMap((step) => (step.kind === 'index' ? step.index : [])),
    ]
    const keys = [
      ...columns.flatMap((column) => foreignKeyOf(column) ?? []),
      ...steps.flatMap((step) => (step.kind === 'foreign' ? step.key : [])),
    ]
    for (const used of [primaryKey, ...[...indexes, ...keys].map((plan) => plan.columns)].flat())
      columnIn({ name, columns }, used)
    if (columns.some((column) => column.autoIncrement && !sameColumns(primaryKey, [column.name]))) {
      throw schemaError(`An id() column must be the whole primary key of "${name}".`)
    }

    const foreignKeys: NewForeignKey[] = []
    for (const key of keys) {
      foreignKeys.push(await this.#complete({ name, primaryKey }, key))
      if (!isIndexed({ primaryKey, indexes }, key.columns)) indexes.push({ columns: key.columns, unique: false })
    }
    const keyed = columns.map((column) =>
      primaryKey.includes(column.name) ? { ...column, primary: true, nullable: false } : column,
    )
    await this.#editor.createTable({ name, columns: keyed, primaryKey, foreignKeys })
    for (const index of indexes) await this.#addIndex(name, index)
  }

  async rename(from: string, to: string): Promise<void> {
    await this.#editor.renameTable(await this.#table(from), to)
  }

  /** With its foreign keys on, SQLite would delete the rows that refer to the table, and say nothing. */
  async drop(name: string): Promise<void> {
    const table = await this.#table(name)
    const children = (await this.#referringTo(table)).filter((child) => child !== table.name)
    if (children.length > 0)
      throw schemaError(`${listOf(children, 'and')} must stop referring to "${name}" before it is dropped.`)
    await this.#editor.dropTable(table)
  }

  async apply(name: string, step: Step): Promise<void> {
    const table = await this.#table(name)
    switch (step.kind) {
      case 'add':
        if (table.columns.some((column) => column.name === step.column.name)) {
          throw schemaError(`"${name}" already has a column "${step.column.name}". Use change().`)
        }
        await assertAddable(this.#executor, table, step.column)
        await this.#editor.addColumn(table, step.column)
        return this.#addKeysOf(table, step.column)
      case 'change':
        return this.#change(table, columnIn(table, step.column.name), step.column)
      case 'rename':
        return this.#editor.renameColumn(table, columnIn(table, step.from).name, step.to)
      case 'drop':
        return this.#dropColumn(table, columnIn(table, step.name))
      case 'primary':
        return this.#editor.setPrimaryKey(
          table,
          step.columns.map((column) => columnIn(table, column).name),
        )
      case 'index':
        for (const column of step.index.columns) columnIn(table, column)
        return this.#addIndex(name, step.index)
      case 'dropIndex': {
        const columns = [step.index].flat()
        const index =
          table.indexes.find((index) => index.name === step.index) ??
          table.indexes.find((index) => sameColumns(index.columns, columns))
        if (!index) throw schemaError(`"${name}" has no index called, or made of, ${listOf(columns, 'and')}.`)
        return this.#editor.dropIndex(table, index)
      }
      case 'foreign':
        for (const column of step.key.columns) columnIn(table, column)
        return this.#addForeignKey(table, step.key)
      case 'dropForeign': {
        const key = table.foreignKeys.find(({ columns }) => sameColumns(columns, step.columns))
        if (!key) throw schemaError(`"${name}" has no foreign key on ${listOf(step.columns, 'and')}.`)
        return this.#editor.dropForeignKey(table, key)
      }
    }
  }

  async #change(table: TableInfo, from: ColumnInfo, to: NamedColumn): Promise<void> {
    if (from.generated || to.generated) {
      throw schemaError(`"${from.name}" cannot be changed from or into a generated column. Drop it, and add it again.`)
    }
    if (to.autoIncrement && !from.autoIncrement)
      throw schemaError(`"${from.name}" cannot be changed into an id(). Add a new column.`)
    const primary = table.primaryKey.includes(from.name)
    const column = { ...to, primary, nullable: to.nullable && !primary, autoIncrement: from.autoIncrement }
    await assertFits(this.#executor, table, from, column)
    const replaced = to.references && table.foreignKeys.find(({ columns }) => sameColumns(columns, [from.name]))
    if (replaced) await this.#editor.dropForeignKey(table, replaced)
    await this.#editor.changeColumn(table, column)
    await this.#addKeysOf({ ...table, foreignKeys: table.foreignKeys.filter((key) => key !== replaced) }, column)
  }

  async #dropColumn(table: TableInfo, { name }: ColumnInfo): Promise<void> {
    if (table.primaryKey.includes(name))
      throw schemaError(`"${name}" is in the primary key of "${table.name}". Set another first.`)
    const children = await this.#referringTo(table, name)
    if (children.length > 0)
      throw schemaError(`${listOf(children, 'and')} must stop referring to "${name}" before it is dropped.`)

    for (const key of table.foreignKeys) if (key.columns.includes(name)) await this.#editor.dropForeignKey(table, key)
    const freed = await this.#table(table.name)
    for (const index of freed.indexes) if (index.columns.includes(name)) await this.#editor.dropIndex(freed, index)
    await this.#editor.dropColumn(table, name)
  }

  /** Adds the index and the foreign key that a column asks for, unless the table has them. */
  async #addKeysOf(table: TableInfo, column: NamedColumn): Promise<void> {
    const isOwn = ({ columns }: { columns: readonly string[] }): boolean => sameColumns(columns, [column.name])
    const [index, key] = [indexOf(column), foreignKeyOf(column)]
    if (index && !table.indexes.some((other) => isOwn(other) && (other.unique || !index.unique)))
      await this.#addIndex(table.name, index)
    if (key && !table.foreignKeys.some(isOwn)) await this.#addForeignKey(await this.#table(table.name), key)
  }

  async #addIndex(table: string, index: IndexPlan): Promise<void> {
    const name = index.name ?? (await this.#freeName(table, index.columns, index.unique ? 'unique' : 'index'))
    await this.#editor.addIndex(table, { ...index, name })
  }

  async #addForeignKey(table: TableInfo, key: ForeignKeyPlan): Promise<void> {
    const complete = await this.#complete(table, key)
    if (!isIndexed(table, key.columns)) await this.#addIndex(table.name, { columns: key.columns, unique: false })
    await this.#editor.addForeignKey(table, complete)
  }

  async #complete(table: Keyed, key: ForeignKeyPlan): Promise<NewForeignKey> {
    const parent = key.table === table.name ? table : await describeTable(this.#executor, key.table)
    if (!parent && !this.#executor.isPretending) {
      throw schemaError(`"${table.name}" refers to "${key.table}", which does not exist. Create that table first.`)
    }
    const targets = key.targets ?? parent?.primaryKey ?? ['id']
    if (targets.length !== key.columns.length) {
      throw schemaError(`The foreign key on ${listOf(key.columns, 'and')} must name as many columns of "${key.table}".`)
    }
    return { ...key, targets, name: key.name ?? (await this.#freeName(table.name, key.columns, 'foreign')) }
  }

  /** A renamed table keeps the names of its indexes, so the obvious name may be in use. */
  async #freeName(table: string, columns: readonly string[], suffix: string): Promise<string> {
    const { engine, settings } = this.#executor.resources
    this.#takenNames ??= new Set(
      (await engine.inspector.takenNames(asker(this.#executor))).map((name) => name.toLowerCase()),
    )
    const base = shortened([settings.prefix + table, ...columns, suffix].join('_'))
    let name = base
    for (let count = 2; this.#takenNames.has(name.toLowerCase()); count++) name = `${base}_${count}`
    this.#takenNames.add(name.toLowerCase())
    return name
  }

  async #referringTo(parent: TableInfo, column?: string): Promise<string[]> {
    const children: string[] = []
    for (const { name, kind } of await listTables(this.#executor)) {
      const keys = kind === 'table' ? (await describeTable(this.#executor, name))?.foreignKeys : []
      const refers = keys?.some(
        ({ references }) => references.table === parent.name && (!column || references.columns.includes(column)),
      )
      if (refers) children.push(name)
    }
    return this.#executor.isPretending ? [] : children
  }

  async #table(name: string): Promise<TableInfo> {
    const table = await describeTable(this.#executor, name)
    if (table) return table
    throw schemaError(
      `There is no table "${name}".${this.#executor.isPretending ? ' pretend() cannot alter one that it only pretended to create.' : ''}`,
    )
  }
}

function columnIn<Found extends { name: string }>(
  table: { name: string; columns: readonly Found[] },
  name: string,
): Found {
  const column = table.columns.find((column) => column.name === name)
  if (column) return column
  throw schemaError(`"${table.name}" has no column "${name}".`)
}

function isIndexed(
  table: { primaryKey: readonly string[]; indexes: readonly IndexPlan[] },
  columns: readonly string[],
): boolean {
  const lists = [table.primaryKey, ...table.indexes.map((index) => index.columns)]
  return lists.some((list) => sameColumns(list.slice(0, columns.length), columns))
}

function shortened(name: string): string {
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name
  const start = Buffer.from(name)
    .toString('utf8', 0, MAX_NAME_BYTES - 9)
    .replace(/\ufffd+$/, '')
  return `${start}_${createHash('sha256').update(name).digest('hex').slice(0, 8)}`
}
