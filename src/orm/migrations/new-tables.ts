import type { Sql } from '../../database/index.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import { call, columnCode, literal, propertyName } from './code.js'
import { alteration, type Step } from './step.js'

export interface NewTables {
  readonly creations: Step[]
  /** The foreign keys that must wait for a table later in a cycle. */
  readonly lateKeys: Step[]
}

/** Creates each table after those that it refers to. */
export function newTables(descriptions: readonly Description[], textOf: (fragment: Sql) => string): NewTables {
  const waiting = new Set(descriptions)
  const result: NewTables = { creations: [], lateKeys: [] }
  const lateIn = (description: Description): Field[] =>
    description.fieldList.filter(({ column: { references } }) =>
      [...waiting].some((other) => other !== description && other.table === references?.table),
    )

  while (waiting.size > 0) {
    const next = [...waiting].reduce((best, other) => (lateIn(other).length < lateIn(best).length ? other : best))
    const late = lateIn(next)
    waiting.delete(next)
    result.creations.push(creation(next, late, textOf))
    result.lateKeys.push(...late.map((field) => foreignKeyStep(next.table, field)))
  }
  return result
}

export function foreignKeyStep(table: string, { name, column }: Field): Step {
  const { table: parent, column: columns, onDelete, onUpdate } = column.references ?? { table }
  const up = call('foreign', name, parent, { columns, onDelete, onUpdate })
  return alteration(table, `Make ${literal(name)} refer to ${literal(parent)}`, up, call('dropForeign', name))
}

function creation(
  { table, fields, uniques, indexes }: Description,
  late: readonly Field[],
  textOf: (fragment: Sql) => string,
): Step {
  const columns = Array.from(fields.values(), (field) => {
    const column = late.includes(field) ? { ...field.column, references: undefined } : field.column
    return `  ${propertyName(field.name)}: ${columnCode(column, textOf)},\n`
  })
  const keys = (kind: 'unique' | 'index', lists: readonly (readonly Field[])[]): string[] =>
    lists
      .filter((list) => list.length > 1 || !list[0]?.column[kind])
      .map(
        (list) =>
          `.${call(
            kind,
            list.map(({ name }) => name),
          )}`,
      )
  const more = [...keys('unique', uniques), ...keys('index', indexes)].join('')
  return {
    table,
    summary: `Create the table ${literal(table)}`,
    up: `await db.schema.create(${literal(table)}, {\n${columns.join('')}}${more && `, (table) => table${more}`})`,
    down: `await ${call('db.schema.drop', table)}`,
    isAlteration: false,
    losesData: false,
  }
}
