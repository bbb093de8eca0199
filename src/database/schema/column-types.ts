import { sql } from '../sql/sql.js'
import type { ColumnType } from '../values/value.js'
import { Column, invalidColumn, type Mark } from './column.js'
import type { ColumnDefinition } from './definition.js'
import type { ColumnInfo } from './table-info.js'

export const DEFAULT_LENGTH = 255
// The most that all three engines take.
export const MAX_LENGTH = 16_383
export const MAX_PRECISION = 65
export const MAX_SCALE = 30

/** The kinds of column. The same words describe a table in a migration and a model. */
export const column = {
  /** An integer primary key that the database counts up. */
  id: (): Column<number, 'id' | 'primary' | 'optional'> => of('integer', { primary: true, autoIncrement: true }),
  bigId: (): Column<bigint, 'id' | 'primary' | 'optional'> => of('bigint', { primary: true, autoIncrement: true }),
  /** As a model's only `primary()` column, it is filled in for each new record. */
  uuid: (): Column<string, 'uuid'> => of('uuid'),

  string: (length: number = DEFAULT_LENGTH): Column<string> =>
    of('string', { length: size('length', length, 1, MAX_LENGTH) }),
  text: (): Column<string> => of('text'),
  /** A model hashes it on saving, and always hides it. */
  password: (): Column<string, 'hidden'> =>
    of('string', { length: DEFAULT_LENGTH, min: 1, password: true, hidden: true }),

  enum<const Values extends readonly string[]>(values: Values): Column<Values[number]> {
    if (!Array.isArray(values) || values.length === 0 || values.some((value) => typeof value !== 'string')) {
      throw invalidColumn('column.enum() takes a list of one or more strings.')
    }
    return of('enum', { values: [...values] })
  },

  /** 32 bits. */
  integer: (): Column<number> => of('integer'),
  /** 64 bits. */
  bigint: (): Column<bigint> => of('bigint'),
  float: (): Column<number> => of('float'),
  /** An exact number with `precision` digits, `scale` of them after the point. Its value is a string. */
  decimal: (precision = 10, scale = 2): Column<string, 'decimal'> =>
    of('decimal', {
      precision: size('precision', precision, 1, MAX_PRECISION),
      scale: size('scale', scale, 0, Math.min(precision, MAX_SCALE)),
    }),
  boolean: (): Column<boolean> => of('boolean'),

  /** A day, as `"2026-03-01"`. */
  date: (): Column<string> => of('date'),
  /** A moment, as a `Date`. It is stored in UTC, to the millisecond. */
  instant: (): Column<Date> => of('instant'),

  json: <Value = unknown>(): Column<Value> => of('json'),
  binary: (): Column<Buffer> => of('binary'),

  /** The column that `db.schema.describe()` found, for a model of a table that is known only at run time. */
  like({ default: found, nativeType, generated, ...rest }: ColumnInfo): Column<unknown, 'optional'> {
    const fallback = found?.kind === 'sql' ? { kind: found.kind, sql: sql.raw(found.sql) } : found
    // The expression is not reported. Only `generated` itself matters to a model.
    return of(rest.type, {
      ...rest,
      isFound: true,
      default: fallback,
      generated: generated ? sql.raw('null') : undefined,
    })
  },
}

function of<Value, Marks extends Mark>(type: ColumnType, more?: Partial<ColumnDefinition>): Column<Value, Marks> {
  return new Column({ type, nullable: false, ...more })
}

function size(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value
  throw invalidColumn(`A column's ${name} is a whole number from ${least} to ${most}.`)
}
