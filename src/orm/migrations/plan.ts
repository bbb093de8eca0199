import { type Database, executorOf, type Sql, type TableInfo } from '../../database/index.js'
import { CorvelError } from '../../support/index.js'
import type { AnyDatabase } from '../connection.js'
import type { Description } from '../definition/description.js'
import { infoOf } from '../definition/registry.js'
import type { AnyModel } from '../definition/types.js'
import { TableDifference } from './changed-table.js'
import { call, literal } from './code.js'
import { newTables } from './new-tables.js'
import { alteration, type PlannedChange, type Step, sourceOf } from './step.js'

export interface PlanOptions {
  /** Columns that were renamed, as `{ users: { name: 'full_name' } }`. Without this, a rename is a drop and an add. */
  readonly renames?: Readonly<Record<string, Readonly<Record<string, string>>>>
}

export interface MigrationPlan {
  /** Empty when the schema is as the models have it. */
  readonly changes: readonly PlannedChange[]
  /** A migration's file, with `up` and `down`. */
  readonly source: string
}

/**
 * Compares models with a database's schema, and writes the migration that would bring it in line. It changes nothing.
 * A table that has no model is left alone.
 */
export async function planMigration(
  database: AnyDatabase,
  models: readonly AnyModel[],
  { renames = {} }: PlanOptions = {},
): Promise<MigrationPlan> {
  const db = database as Database
  const textOf = ({ expression }: Sql): string => expression.write(db[executorOf].writer({ inline: true }))
  const descriptions = [...new Set(models.map((model) => infoOf(model).description))]
  const twin = descriptions.find((one) => descriptions.some((other) => other !== one && other.table === one.table))
  if (twin) throw invalidPlan(`Two models describe "${twin.table}". Pass only the one that has all of its columns.`)

  const renamings = Object.entries(renames).flatMap(([table, names]) =>
    Object.entries(names).map(([from, to]) => ({ table, from, to })),
  )
  const missing: Description[] = []
  const differences: TableDifference[] = []
  const renamed: Step[] = []
  for (const description of descriptions) {
    const table = await db.schema.describe(description.table)
    if (!table) missing.push(description)
    if (table?.kind !== 'table') continue
    for (const { from, to } of renamings.filter((each) => each.table === table.name))
      renamed.push(renameStep(description, table, from, to))
    differences.push(new TableDifference(description, withRenames(table, renamings), textOf, db.driver === 'sqlite'))
  }
  if (renamed.length < renamings.length)
    throw invalidPlan('A rename names a table that has no model here, or does not exist yet.')

  const { creations, lateKeys } = newTables(missing, textOf)
  const steps = [
    ...renamed,
    ...differences.flatMap((difference) => difference.droppedKeys()),
    ...differences.flatMap((difference) => difference.columns()),
    ...differences.flatMap((difference) => difference.addedIndexes()),
    ...creations,
    ...lateKeys,
    ...differences.flatMap((difference) => difference.addedForeignKeys()),
  ]
  return {
    changes: steps.map(({ table, summary, losesData }) => ({ table, summary, losesData })),
    source: sourceOf(steps),
  }
}

function renameStep(model: Description, table: TableInfo, from: string, to: string): Step {
  const has = (wanted: string): boolean => table.columns.some(({ name }) => name === wanted)
  if (!has(from) || has(to) || !model.shape.columns.has(to)) {
    throw invalidPlan(
      `To rename "${from}" to "${to}", the table "${table.name}" must have only the first, and its model the second.`,
    )
  }
  return alteration(
    table.name,
    `Rename the column ${literal(from)} to ${literal(to)}`,
    call('rename', from, to),
    call('rename', to, from),
  )
}

/** The table as it will be once the renames are done. */
function withRenames(table: TableInfo, renamings: readonly { table: string; from: string; to: string }[]): TableInfo {
  const nameIn =
    (owner: string) =>
    (name: string): string =>
      renamings.find((each) => each.table === owner && each.from === name)?.to ?? name
  const own = nameIn(table.name)
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, name: own(column.name) })),
    primaryKey: table.primaryKey.map(own),
    indexes: table.indexes.map((index) => ({ ...index, columns: index.columns.map(own) })),
    foreignKeys: table.foreignKeys.map(({ references, ...key }) => ({
      ...key,
      columns: key.columns.map(own),
      references: { ...references, columns: references.columns.map(nameIn(references.table)) },
    })),
  }
}

function invalidPlan(message: string): CorvelError {
  return new CorvelError('E_INVALID_MIGRATION', message)
}
