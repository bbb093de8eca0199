import type { Simplify } from '../../support/index.js'
import type { Result } from '../drivers/driver.js'
import { UniqueViolationError } from '../errors.js'
import { Star } from '../sql/column-ref.js'
import type { Row } from '../values/value.js'
import { assertRow } from './assignments.js'
import { stateOf } from './builder.js'
import { assertTargeted, deleteRows, stepped, updateRows } from './change.js'
import type { JoinCondition } from './condition-clause.js'
import { insertNewRows, insertRows, upsertRows } from './insert.js'
import { seal } from './predicates.js'
import { Readable } from './readable.js'
import { toRows } from './rows.js'
import type {
  AnyTables,
  Assignments,
  FieldName,
  FieldsOf,
  NewKey,
  Nullable,
  Selectable,
  Selected,
  TableSource,
} from './types.js'

type OneOrMany<Columns> = Assignments<Columns> | readonly Assignments<Columns>[]

/**
 * An immutable query on a table: each call gives a new one. `Fields` are the names that it can use,
 * `Item` is the row that it gives, and `Columns` are those of the table that it writes to.
 */
export class Query<Tables = AnyTables, Fields = Row, Item = Row, Columns = Item> extends Readable<Fields, Item> {
  /**
   * Chooses the columns, in place of any chosen before.
   *
   * @example
   * q.select('u.name', 't.name as team', 'settings->theme', sql<number>`count(*)`.as('total'))
   */
  select<const Picks extends readonly Selectable<Fields>[]>(
    ...picks: Picks
  ): Query<Tables, Fields & Selected<Fields, unknown, Picks>, Selected<Fields, Columns, Picks>, Columns> {
    return this.#retyped(this.derive({ columns: picks.map((pick) => this.selection(pick)) }))
  }

  /** Adds to the columns. */
  addSelect<const Picks extends readonly Selectable<Fields>[]>(
    ...picks: Picks
  ): Query<
    Tables,
    Fields & Selected<Fields, unknown, Picks>,
    Simplify<Item & Selected<Fields, Columns, Picks>>,
    Columns
  > {
    const { columns } = this[stateOf]
    const before = columns.length > 0 ? columns : [{ expression: new Star() }]
    return this.#retyped(this.derive({ columns: [...before, ...picks.map((pick) => this.selection(pick))] }))
  }

  /**
   * An inner join.
   *
   * @example
   * q.join('teams as t', 't.id', '=', 'u.team_id')
   * q.join('teams as t', (join) => join.on('t.id', 'u.team_id').where('t.active', true))
   */
  join<const Source extends TableSource<Tables>>(
    source: Source,
    ...condition: JoinCondition<Fields & FieldsOf<Tables, Source>>
  ): Query<Tables, Fields & FieldsOf<Tables, Source>, Item, Columns> {
    return this.#retyped(this.addJoin('inner', source, condition))
  }

  leftJoin<const Source extends TableSource<Tables>>(
    source: Source,
    ...condition: JoinCondition<Fields & FieldsOf<Tables, Source>>
  ): Query<Tables, Fields & Nullable<FieldsOf<Tables, Source>>, Item, Columns> {
    return this.#retyped(this.addJoin('left', source, condition))
  }

  rightJoin<const Source extends TableSource<Tables>>(
    source: Source,
    ...condition: JoinCondition<Fields & FieldsOf<Tables, Source>>
  ): Query<Tables, Nullable<Fields> & FieldsOf<Tables, Source>, Nullable<Item>, Columns> {
    return this.#retyped(this.addJoin('right', source, condition))
  }

  crossJoin<const Source extends TableSource<Tables>>(
    source: Source,
  ): Query<Tables, Fields & FieldsOf<Tables, Source>, Item, Columns> {
    return this.#retyped(this.addJoin('cross', source, []))
  }

  /** Inserts one row and gives its primary key, or many and gives their keys. Any number of rows is all or nothing. */
  insert(rows: readonly Assignments<Columns>[]): Promise<NewKey<Columns>[]>
  insert(row: Assignments<Columns>): Promise<NewKey<Columns>>
  async insert(rows: OneOrMany<Columns>): Promise<unknown> {
    const keys = await insertRows(this[stateOf], listOfRows('insert', rows))
    return Array.isArray(rows) ? keys : (keys[0] ?? null)
  }

  /** Inserts the rows that clash in no unique index, and gives how many those were. Any other fault still throws. */
  async insertOrIgnore(rows: OneOrMany<Columns>): Promise<number> {
    return insertNewRows(this[stateOf], listOfRows('insertOrIgnore', rows))
  }

  /**
   * Inserts rows, or updates those that are already there by `uniqueBy`. `update` names the columns to change;
   * by default, all the others that are given.
   *
   * @throws `E_NO_UNIQUE_INDEX` unless exactly those columns have a unique index.
   */
  async upsert(
    rows: OneOrMany<Columns>,
    uniqueBy: FieldName<Columns> | readonly FieldName<Columns>[],
    update?: readonly FieldName<Columns>[],
  ): Promise<void> {
    await upsertRows(this[stateOf], listOfRows('upsert', rows), [uniqueBy ?? []].flat() as string[], update)
  }

  /** Updates the rows that match, or else inserts one. With a unique index on `match`, it is right under a race. */
  async updateOrInsert(
    match: Assignments<Columns>,
    values: Assignments<Columns> = {},
  ): Promise<'updated' | 'inserted'> {
    const matching = this.withState(seal(this[stateOf])).addCondition('and', 'updateOrInsert', [match])
    const hasValues = Object.values(assertRow('updateOrInsert', values)).some((value) => value !== undefined)
    const update = async (): Promise<boolean> => (await matching.update(hasValues ? values : match)) > 0
    if (await update()) return 'updated'
    try {
      // The savepoint lets a PostgreSQL transaction go on after a clash.
      await this[stateOf].executor().transact(() => this.insert({ ...match, ...values }))
      return 'inserted'
    } catch (error) {
      if (error instanceof UniqueViolationError && (await update())) return 'updated'
      throw error
    }
  }

  /**
   * Gives how many rows matched, changed or not.
   *
   * @throws `E_NO_CONDITION` with no condition, unless `everyRow()` was called.
   */
  async update(values: Assignments<Columns>): Promise<number> {
    assertTargeted(this[stateOf], 'update')
    return updateRows(this[stateOf], assertRow('update', values))
  }

  /** Adds to a column in one statement, and sets any other `values` with it. */
  increment(
    column: FieldName<Columns>,
    amount: number | bigint | string = 1,
    values: Assignments<Columns> = {},
  ): Promise<number> {
    return this.#step('increment', column, amount, values)
  }

  decrement(
    column: FieldName<Columns>,
    amount: number | bigint | string = 1,
    values: Assignments<Columns> = {},
  ): Promise<number> {
    return this.#step('decrement', column, amount, values)
  }

  /**
   * Gives how many rows were deleted.
   *
   * @throws `E_NO_CONDITION` with no condition, unless `everyRow()` was called.
   */
  async delete(): Promise<number> {
    assertTargeted(this[stateOf], 'delete')
    return deleteRows(this[stateOf])
  }

  /** Says that an update or a delete with no condition is meant. */
  everyRow(): this {
    return this.derive({ everyRow: true })
  }

  /** Lays values over those of the insert or update to come. This is how a `before` listener changes a write. */
  withValues(values: Assignments<Columns>): this {
    return this.derive({ values: { ...this[stateOf].values, ...assertRow('withValues', values) } })
  }

  protected hydrate(result: Result): Item[] {
    return toRows(result) as Item[]
  }

  async #step(method: 'increment' | 'decrement', column: string, amount: unknown, values: Row): Promise<number> {
    const state = this[stateOf]
    assertTargeted(state, method)
    return updateRows(state, {
      ...values,
      [column]: await stepped(state, column, amount, method === 'increment' ? '+' : '-'),
    })
  }

  /** The one seam between a query's state, which is untyped, and the types that its methods promise. */
  #retyped<Next>(query: this): Next {
    return query as unknown as Next
  }
}

function listOfRows(method: string, rows: unknown): Row[] {
  return Array.from(Array.isArray(rows) ? rows : [rows], (row) => assertRow(method, row))
}
