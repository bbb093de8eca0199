import {
  type ColumnInfo,
  column as columnTypes,
  type ForeignKeyInfo,
  isWidening,
  type Sql,
  sameColumns,
  type TableInfo,
} from '../../database/index.js'
import { CorvelError } from '../../support/index.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import { call, columnCode, literal, storedDefault } from './code.js'
import { foreignKeyStep } from './new-tables.js'
import { alteration, type Step } from './step.js'

/** An index with any name but the one that Corvel would give it was made by hand, and is left alone. */
function isOwnIndex(table: string, { name, columns, unique }: TableInfo['indexes'][number]): boolean {
  return (
    name.replace(/_\d{1,3}$/, '').endsWith([table, ...columns, unique ? 'unique' : 'index'].join('_')) ||
    /^.{40,}_[\da-f]{8}$/.test(name)
  )
}

/** Compares one model with its table. The steps come in rounds, since keys can depend on other tables' columns. */
export class TableDifference {
  readonly #model: Description
  readonly #table: TableInfo
  readonly #fields: readonly Field[]
  readonly #dropped: readonly ColumnInfo[]
  readonly #textOf: (fragment: Sql) => string

  /** SQLite has one type for both kinds of id. */
  readonly #hasOneIdType: boolean

  constructor(model: Description, table: TableInfo, textOf: (fragment: Sql) => string, hasOneIdType: boolean) {
    this.#hasOneIdType = hasOneIdType
    this.#model = model
    this.#table = table
    this.#textOf = textOf
    this.#fields = model.fieldList
    this.#dropped = table.columns.filter(({ name, generated }) => {
      const field = this.#fields.find((each) => each.name === name)
      return !field || generated !== (field.column.generated !== undefined)
    })
  }

  droppedKeys(): Step[] {
    const { name } = this.#table
    const keys = this.#table.foreignKeys.filter((key) => !this.#keepsKey(key))
    const indexes = this.#table.indexes.filter((index) => !this.#keepsIndex(index))
    return [
      ...keys.map(({ columns, references, onDelete, onUpdate }) => {
        const actions = { onDelete: stated(onDelete), onUpdate: stated(onUpdate) }
        const down = call('foreign', columns, references.table, { columns: references.columns, ...actions })
        return alteration(name, `Drop the foreign key on ${literal(columns)}`, call('dropForeign', columns), down)
      }),
      ...indexes.map((index) => {
        const down = call(
          index.unique ? 'unique' : 'index',
          index.columns,
          index.name.startsWith('sqlite_') ? {} : { name: index.name },
        )
        return alteration(name, `Drop the index on ${literal(index.columns)}`, call('dropIndex', index.name), down)
      }),
    ]
  }

  columns(): Step[] {
    const { name, primaryKey } = this.#table
    const added = this.#fields.filter((field) => !this.#existing(field))
    const wantedKey = this.#model.shape.primaryKey
    const down = primaryKey.length > 0 ? call('primary', primaryKey) : call('primary', wantedKey)
    const isNewId = primaryKey.length === 0 && added.some(({ column }) => column.autoIncrement)
    const rekeyed = wantedKey.length > 0 && !isNewId && !sameColumns(wantedKey.toSorted(), primaryKey.toSorted())
    const swapsId =
      rekeyed &&
      [...this.#table.columns, ...this.#fields.map(({ column }) => column)].some(({ autoIncrement }) => autoIncrement)
    if (swapsId) {
      throw new CorvelError(
        'E_INVALID_MIGRATION',
        `The key of "${name}" changes to or from an id(). Write that migration by hand: make a new table, and copy the rows.`,
      )
    }
    // A column that is dropped to be added again must go first, and one in the old key must go last.
    const [first, last] = [true, false].map((isReplaced) =>
      this.#dropped.filter((info) => added.some((field) => field.name === info.name) === isReplaced),
    )
    return [
      ...(first ?? []).map((info) => this.#drop(info, [])),
      ...added.map((field) => this.#add(field)),
      ...this.#fields.flatMap((field) => this.#change(field) ?? []),
      ...(rekeyed
        ? [alteration(name, `Make ${literal(wantedKey)} the primary key`, call('primary', wantedKey), down)]
        : []),
      ...(last ?? []).map((info) => this.#drop(info, added)),
    ]
  }

  addedIndexes(): Step[] {
    const { name, indexes } = this.#table
    const kept = indexes.filter((index) => this.#keepsIndex(index))
    const missing = this.#wantedIndexes().filter((wanted) => !kept.some((index) => serves(index, wanted)))
    return missing.map(({ columns, unique }) =>
      alteration(
        name,
        `Add ${unique ? 'a unique' : 'an'} index on ${literal(columns)}`,
        call(unique ? 'unique' : 'index', columns),
        call('dropIndex', columns),
      ),
    )
  }

  addedForeignKeys(): Step[] {
    const kept = this.#table.foreignKeys.filter((key) => this.#keepsKey(key))
    return this.#fields
      .filter(({ name, column }) => column.references && !kept.some(({ columns }) => sameColumns(columns, [name])))
      .map((field) => foreignKeyStep(this.#table.name, field))
  }

  #add(field: Field): Step {
    const { nullable, default: fallback, generated, autoIncrement } = field.column
    const isFilled = nullable || generated || autoIncrement || (fallback && fallback.kind !== 'make')
    const note = isFilled ? undefined : 'If the table has rows, this needs a default() for them, or nullable().'
    return alteration(
      this.#table.name,
      `Add the column ${literal(field.name)}`,
      `add(${literal(field.name)}, ${this.#code(field)})`,
      call('drop', field.name),
      { note },
    )
  }

  #change(field: Field): Step | undefined {
    const info = this.#existing(field)
    if (!info || info.type === 'other' || info.generated) return undefined
    const { column } = field
    const isId = this.#hasOneIdType && info.autoIncrement && column.autoIncrement
    const isSameType = isId || (isWidening(info, column) && isWidening(column, info))
    if (isSameType && (info.nullable === column.nullable || column.primary) && hasSameDefault(field, info))
      return undefined
    const losesData = !isSameType && !isWidening(info, column)
    const name = literal(field.name)
    return alteration(
      this.#table.name,
      `Change the column ${name}`,
      `change(${name}, ${this.#code(field)})`,
      `change(${name}, ${this.#oldCode(info)})`,
      {
        losesData,
        note: losesData
          ? 'MAY LOSE DATA: the new type holds less. If a stored value does not fit, this fails.'
          : undefined,
      },
    )
  }

  #drop(info: ColumnInfo, added: readonly Field[]): Step {
    const name = literal(info.name)
    const hint =
      added.length > 0 ? ' If the column was renamed, use table.rename() in place of the add and the drop.' : ''
    // The values are gone, so the rollback can only bring the column back empty.
    const fallback = this.#table.indexes.some(({ unique, columns }) => unique && columns.includes(info.name))
      ? undefined
      : info.default
    const restored = this.#oldCode({
      ...info,
      generated: false,
      default: fallback,
      nullable: info.nullable || !fallback,
    })
    return alteration(this.#table.name, `Drop the column ${name}`, `drop(${name})`, `add(${name}, ${restored})`, {
      losesData: !info.generated,
      note: info.generated
        ? 'The rollback cannot know how this column was generated. Write that into it.'
        : `LOSES DATA: every value in ${name}.${hint}`,
    })
  }

  #existing({ name }: Field): ColumnInfo | undefined {
    return this.#table.columns.find((info) => info.name === name && !this.#dropped.includes(info))
  }

  /** Keys and indexes have steps of their own. */
  #code({ column }: Field): string {
    return columnCode({ ...column, primary: false, unique: false, index: false, references: undefined }, this.#textOf)
  }

  #oldCode(info: ColumnInfo): string {
    return columnCode(columnTypes.like(info).definition, this.#textOf)
  }

  #wantedIndexes(): { columns: string[]; unique: boolean }[] {
    const { uniques, indexes, shape } = this.#model
    const wanted = [uniques, indexes].flatMap((lists) =>
      lists.map((list) => ({ columns: list.map(({ name }) => name), unique: lists === uniques })),
    )
    const starts = [
      shape.primaryKey,
      ...[...wanted, ...this.#table.indexes.filter((index) => !isOwnIndex(this.#table.name, index))].map(
        ({ columns }) => columns,
      ),
    ]
    const forKeys = this.#fields.filter(
      ({ name, column }) => column.references && !starts.some(([first]) => first === name),
    )
    return [...wanted, ...forKeys.map(({ name }) => ({ columns: [name], unique: false }))]
  }

  #keepsIndex(index: TableInfo['indexes'][number]): boolean {
    if (this.#losesColumnOf(index)) return false
    const isForKey =
      !index.unique &&
      this.#table.foreignKeys.some((key) => this.#keepsKey(key) && sameColumns(key.columns, index.columns))
    const isWanted = this.#wantedIndexes().some(
      ({ columns, unique }) => unique === index.unique && sameColumns(columns, index.columns),
    )
    return isWanted || isForKey || index.partial || !isOwnIndex(this.#table.name, index)
  }

  /** A model cannot describe a foreign key of several columns, so one is kept for as long as its columns are. */
  #keepsKey(key: ForeignKeyInfo): boolean {
    if (this.#losesColumnOf(key)) return false
    if (key.columns.length > 1) return true
    const wanted = this.#fields.find(({ name }) => name === key.columns[0])?.column.references
    return (
      wanted?.table === key.references.table &&
      (wanted.column === undefined || wanted.column === key.references.columns[0]) &&
      stated(wanted.onDelete) === stated(key.onDelete) &&
      stated(wanted.onUpdate) === stated(key.onUpdate)
    )
  }

  #losesColumnOf({ columns }: { columns: readonly string[] }): boolean {
    return this.#dropped.some(({ name }) => columns.includes(name))
  }
}

function serves(index: TableInfo['indexes'][number], wanted: { columns: readonly string[]; unique: boolean }): boolean {
  return !index.partial && sameColumns(index.columns, wanted.columns) && (index.unique || !wanted.unique)
}

/** MySQL reports as `restrict` what was never stated. The two differ only in when they are checked. */
function stated(action: string | undefined): string | undefined {
  return action === 'restrict' || action === 'no action' ? undefined : action
}

/** Engines rewrite an expression, so one can only be told from no default at all. */
function hasSameDefault(field: Field, { default: found }: ColumnInfo): boolean {
  const wanted = field.column.default?.kind === 'make' ? undefined : field.column.default
  if (!wanted || !found) return wanted === found
  if (wanted.kind === 'value' && found.kind === 'value')
    return field.isSame(storedDefault(field.column, wanted.value), found.value)
  return wanted.kind === found.kind || wanted.kind === 'sql' || found.kind === 'sql'
}
