import {
  type CursorOptions,
  type CursorPage,
  cursorPaginate,
  type Page,
  type PageOptions,
  type PageSource,
  pageSource,
  paginate,
  type SimplePage,
  simplePaginate,
} from '../../pagination/index.js'
import { type Awaitable, andThen, kindOf } from '../../support/index.js'
import type { Result } from '../drivers/driver.js'
import { invalidQuery, RowNotFoundError } from '../errors.js'

import { ColumnRef } from '../sql/column-ref.js'
import { Aliased, bracketed, type Sql, subquery } from '../sql/sql.js'
import type { Statement } from '../sql/statement.js'
import type { Expression } from '../sql/writer.js'
import { type Aggregate, aggregate, countRows, hasRows } from './aggregates.js'
import { stateOf } from './builder.js'
import { chunks } from './chunks.js'
import { Clauses, wholeNumber } from './clauses.js'
import { readFirstWhere } from './first-where.js'
import { keyTest } from './key.js'
import { describeOrder, seek } from './keyset.js'
import type { QueryMacros } from './macro.js'
import { read, readInBatches } from './read.js'
import { decoded } from './rows.js'
import { compileSelect, nestedQuery, unionOf } from './select-sql.js'
import { QueryState, sliced } from './state.js'
import { shapeOf, totalOrder, withStableOrder } from './total-order.js'
import type { KeyValue, Reference, Total, ValueAt } from './types.js'

const STREAM_BATCH = 500

/** The method that gives a builder's state as it will run: for a model, with its global scopes and its columns. */
export const resolved: unique symbol = Symbol('resolved')

// biome-ignore lint/correctness/noUnusedVariables: an interface merges with a class only under the same parameters
export interface Readable<Fields, Item, State extends QueryState = QueryState> extends QueryMacros {}

/** The calls that run a select. `Item` is what each row becomes. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: macro() defines what the interface above declares
export abstract class Readable<Fields, Item, State extends QueryState = QueryState> extends Clauses<Fields, State> {
  /** Carries the row's type. It has no value at run time. */
  declare readonly '~row'?: Item

  async get(): Promise<Item[]> {
    return this.#fetch(this[resolved]())
  }

  /** The first row, or `null`. */
  async first(): Promise<Item | null> {
    return andThen(this.#fetch(sliced(this[resolved](), 0, 1)), firstOf)
  }

  /** The first row. With none it throws an error whose status is 404. */
  async firstOrFail(): Promise<Item> {
    return (await this.first()) ?? this.notFound()
  }

  /** The row with this primary key, or `null`. A composite key is an array. A key of the wrong type finds nothing. */
  async find(key: KeyValue): Promise<Item | null> {
    const state = this[resolved]()
    const test = keyTest(state, state.shape ?? (await shapeOf(state)), key)
    if (!test) return null
    const items = andThen(readFirstWhere(state, test), (result) => this.hydrate(result))
    return andThen(items, firstOf)
  }

  /** The row with this primary key. With none it throws an error whose status is 404. */
  async findOrFail(key: KeyValue): Promise<Item> {
    return (await this.find(key)) ?? this.notFound()
  }

  /** One column of the first row, or `null`. */
  async value<Name extends Reference<Fields>>(column: Name | Sql): Promise<ValueAt<Fields, Name> | null> {
    const [value = null] = await this.withState(sliced(this[stateOf], 0, 1)).pluck(column)
    return value
  }

  /** One column of every row. */
  async pluck<Name extends Reference<Fields>>(column: Name | Sql): Promise<ValueAt<Fields, Name>[]> {
    const state = this[resolved]()
    // The named selections stay, since the order or the groups may go by them.
    const named = this[stateOf].columns.filter(({ alias }) => alias !== undefined)
    const picked = named.find(({ alias }) => alias === column) ?? this.selection(column)
    const result = await read(state.with({ columns: [picked, ...named.filter((other) => other !== picked)] }))
    const byName = picked.expression instanceof ColumnRef ? picked.expression.name : picked.alias
    const index = result.columns[0]?.isDecoded ? result.columns.findIndex(({ name }) => name === byName) : 0
    const cast = this.castFor(column)
    return result.rows.map((row) => cast(decoded(result.columns[index], row[index]))) as ValueAt<Fields, Name>[]
  }

  async exists(): Promise<boolean> {
    return hasRows(this[resolved]())
  }

  /** How many rows `get()` would give. */
  async count(): Promise<number> {
    return countRows(this[resolved]())
  }

  /** The total, in the column's own type: a string for a decimal. With no rows it is zero. */
  sum<Name extends Reference<Fields>>(column: Name | Sql): Promise<Total<ValueAt<Fields, Name>>> {
    return this.#aggregate('sum', column)
  }

  avg(column: Reference<Fields> | Sql): Promise<number | null> {
    return this.#aggregate('avg', column)
  }

  min<Name extends Reference<Fields>>(column: Name | Sql): Promise<ValueAt<Fields, Name> | null> {
    return this.#aggregate('min', column)
  }

  max<Name extends Reference<Fields>>(column: Name | Sql): Promise<ValueAt<Fields, Name> | null> {
    return this.#aggregate('max', column)
  }

  /** Hands the rows over `size` at a time. Each is visited once, even if the callback changes or deletes rows. `false` stops. */
  async chunk(size: number, callback: (items: Item[]) => unknown): Promise<void> {
    for await (const result of chunks(this[resolved](), wholeNumber('chunk', size, 1))) {
      if ((await callback(await this.hydrate(result))) === false) return
    }
  }

  /** The rows one by one, in constant memory. Other queries may run inside the loop. */
  async *stream(): AsyncGenerator<Item, void, undefined> {
    for await (const result of readInBatches(this[resolved](), STREAM_BATCH)) yield* await this.hydrate(result)
  }

  /** One numbered page, with the total. The page number comes from the current request unless it is given. */
  paginate(options?: PageOptions): Promise<Page<Item>> {
    return paginate(this, options)
  }

  /** One numbered page, without counting. */
  simplePaginate(options?: PageOptions): Promise<SimplePage<Item>> {
    return simplePaginate(this, options)
  }

  /** The page after a cursor. It neither repeats nor skips a row, whatever is written between two requests. */
  cursorPaginate(options?: CursorOptions): Promise<CursorPage<Item>> {
    return cursorPaginate(this, options)
  }

  /** The distinct rows of both queries. What is chained afterwards applies to the whole. */
  union(other: Readable<unknown, Item> | this): this {
    return this.#unite(other, 'union')
  }

  unionAll(other: Readable<unknown, Item> | this): this {
    return this.#unite(other, 'union all')
  }

  /** Names the query, to be selected, joined or read from. */
  as<Alias extends string>(alias: Alias): Aliased<Alias, Item[keyof Item] | null, Item> {
    return new Aliased(bracketed(this[subquery]()), alias, true)
  }

  /** The select's text and bindings, as it stands before any listener. `String()` of it has the values in place. */
  toSql(): Statement {
    return compileSelect(this[resolved]().with({ muted: 'all' }))
  }

  [subquery](): Expression {
    return nestedQuery(() => this[resolved]())
  }

  [pageSource](): PageSource<Item> {
    const state = this[resolved]()
    return {
      get order() {
        return describeOrder(state)
      },
      total: () => countRows(state),
      slice: async (offset, limit) => this.#fetch(sliced(await withStableOrder(state), offset, limit)),
      seek: async (request) => {
        const { result, positions } = await seek(await totalOrder(state), request)
        return (await this.hydrate(result)).map((item, index) => ({ item, position: positions[index] ?? [] }))
      },
    }
  }

  [resolved](): State {
    return this[stateOf]
  }

  protected abstract hydrate(result: Result): Awaitable<Item[]>

  /** What turns a column's value into the one that the caller sees. */
  protected castFor(_column: unknown): (value: unknown) => unknown {
    return (value) => value
  }

  protected notFound(): never {
    const { from } = this[stateOf]
    throw new RowNotFoundError(from.table ?? from.name)
  }

  #fetch(state: QueryState): Awaitable<Item[]> {
    return andThen(read(state), (result) => this.hydrate(result))
  }

  async #aggregate<Value>(name: Aggregate, column: unknown): Promise<Value> {
    const isAlias = this[stateOf].columns.some(({ alias }) => alias === column)
    const value = await aggregate(
      this[resolved](),
      name,
      isAlias ? new ColumnRef(undefined, String(column)) : this.subject(column),
    )
    return (name === 'avg' ? value : this.castFor(column)(value)) as Value
  }

  #unite(other: unknown, keyword: 'union' | 'union all'): this {
    if (!(other instanceof Readable)) throw invalidQuery(`A union takes a query, not ${kindOf(other)}.`)
    const state = this[stateOf]
    const union = unionOf([() => this[resolved]().with({ ctes: [] }), () => other[resolved]()], keyword)
    const from = { name: state.from.name, expression: bracketed(union), union }
    return this.derive({ ...QueryState.of(state.executor, from), ctes: state.ctes, muted: state.muted })
  }
}

function firstOf<Item>(items: readonly Item[]): Item | null {
  return items[0] ?? null
}
