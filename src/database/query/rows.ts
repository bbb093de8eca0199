import type { Result, ResultColumn } from '../drivers/driver.js'
import { decoderFor } from '../values/decoders.js'
import type { Row } from '../values/value.js'
import type { Selection } from './state.js'

export function toRows({ columns, rows }: Result): Row[] {
  // Every row starts as a copy of one template. They share a hidden class, and a column called __proto__ is plain data.
  const template: Row = Object.fromEntries(columns.map(({ name }) => [name, null]))
  return rows.map((values) => {
    const row = { ...template }
    for (let index = 0; index < columns.length; index++) {
      const column = columns[index] as ResultColumn
      row[column.name] = decoded(column, values[index])
    }
    return row
  })
}

export function decoded(column: ResultColumn | undefined, raw: unknown): unknown {
  return raw === null || !column?.decode ? raw : column.decode(raw)
}

/** The result that rows from a listener stand for. */
export function fromRows(rows: readonly Row[]): Result {
  const names = Object.keys(rows[0] ?? {})
  return {
    columns: names.map((name) => ({ name, type: 'other', decode: undefined, isDecoded: true })),
    rows: rows.map((row) => names.map((name) => row[name] ?? null)),
    affected: 0,
  }
}

/** Marks the selected JSON paths as JSON, since not every engine reports them so. */
export function withJsonColumns(result: Result, selections: readonly Selection[]): Result {
  if (!selections.some(({ path }) => path)) return result
  const columns = result.columns.map((column): ResultColumn => {
    const isJson = selections.some(({ alias, path }) => path && alias === column.name)
    return isJson ? { name: column.name, type: 'json', decode: decoderFor('json') } : column
  })
  return { ...result, columns }
}

/** A result without its last `count` columns. */
export function withoutLastColumns(result: Result, count: number): Result {
  return { ...result, columns: result.columns.slice(0, result.columns.length - count) }
}
