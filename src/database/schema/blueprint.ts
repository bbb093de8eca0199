import { type AnyColumn, assertActions, definitionOf, invalidColumn } from './column.js'
import type { ColumnDefinition, ReferentialAction } from './definition.js'

type Names = string | readonly string[]

export interface IndexOptions {
  /** Default: made from the table's and the columns' names. */
  readonly name?: string
}

export interface ForeignKeyOptions extends IndexOptions {
  /** Default: the other table's primary key. */
  readonly columns?: Names
  readonly onDelete?: ReferentialAction
  readonly onUpdate?: ReferentialAction
}

export interface NamedColumn extends ColumnDefinition {
  readonly name: string
}

export interface IndexPlan extends IndexOptions {
  readonly columns: readonly string[]
  readonly unique: boolean
}

export interface ForeignKeyPlan extends Omit<ForeignKeyOptions, 'columns'> {
  readonly columns: readonly string[]
  readonly table: string
  readonly targets?: readonly string[]
}

export type Step =
  | { readonly kind: 'add' | 'change'; readonly column: NamedColumn }
  | { readonly kind: 'rename'; readonly from: string; readonly to: string }
  | { readonly kind: 'drop'; readonly name: string }
  | { readonly kind: 'primary' | 'dropForeign'; readonly columns: readonly string[] }
  | { readonly kind: 'index'; readonly index: IndexPlan }
  | { readonly kind: 'dropIndex'; readonly index: Names }
  | { readonly kind: 'foreign'; readonly key: ForeignKeyPlan }

/** A table's keys and indexes. Calls can be chained, or made one by one. */
export class TableKeys {
  protected readonly steps: Step[]

  constructor(steps: Step[]) {
    this.steps = steps
  }

  /** Sets the primary key, in place of any other. */
  primary(columns: Names): this {
    return this.record({ kind: 'primary', columns: listOfNames(columns) })
  }

  index(columns: Names, options?: IndexOptions): this {
    return this.record({ kind: 'index', index: { ...options, columns: listOfNames(columns), unique: false } })
  }

  unique(columns: Names, options?: IndexOptions): this {
    return this.record({ kind: 'index', index: { ...options, columns: listOfNames(columns), unique: true } })
  }

  /** A foreign key of one column or several, with an index. */
  foreign(columns: Names, table: string, options: ForeignKeyOptions = {}): this {
    assertActions(options)
    const targets = options.columns === undefined ? undefined : listOfNames(options.columns)
    return this.record({ kind: 'foreign', key: { ...options, columns: listOfNames(columns), table, targets } })
  }

  protected record(step: Step): this {
    this.steps.push(step)
    return this
  }
}

/** Changes to a table, made in the order that they are asked for. */
export class TableChanges extends TableKeys {
  add(name: string, column: AnyColumn): this {
    return this.record({ kind: 'add', column: namedColumn(name, column) })
  }

  /** Gives a column a new type, nullability and default. Its keys and indexes stay. No value is rounded or cut. */
  change(name: string, column: AnyColumn): this {
    return this.record({ kind: 'change', column: namedColumn(name, column) })
  }

  rename(from: string, to: string): this {
    return this.record({ kind: 'rename', from, to })
  }

  /** Drops a column, with the indexes and foreign keys that it is part of. */
  drop(name: string): this {
    return this.record({ kind: 'drop', name })
  }

  /** Drops an index, unique or not, by its name or by the list of its columns. */
  dropIndex(index: Names): this {
    return this.record({ kind: 'dropIndex', index })
  }

  dropForeign(columns: Names): this {
    return this.record({ kind: 'dropForeign', columns: listOfNames(columns) })
  }
}

export function namedColumn(name: string, column: unknown): NamedColumn {
  const definition = definitionOf(name, column)
  if (definition.type === 'other')
    throw invalidColumn(`"${name}" has a type of the engine's own. Use db.execute() for it.`)
  return { ...definition, name: definition.name ?? name }
}

/** The index that a column asks for. */
export function indexOf({ name, unique = false, index }: NamedColumn): IndexPlan | undefined {
  return unique || index ? { columns: [name], unique } : undefined
}

/** The foreign key that a column asks for. */
export function foreignKeyOf({ name, references }: NamedColumn): ForeignKeyPlan | undefined {
  if (!references) return undefined
  const { column, ...rest } = references
  return { ...rest, columns: [name], targets: column === undefined ? undefined : [column] }
}

function listOfNames(names: Names): string[] {
  const list = [names].flat()
  if (list.length > 0 && list.every((name) => typeof name === 'string')) return list
  throw invalidColumn("A key or an index takes a column's name, or a list of names.")
}
