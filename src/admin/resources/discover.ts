import type { ColumnInfo, Columns, Database, ForeignKeyInfo, TableInfo } from '../../database/index.js'
import { type AnyModel, belongsToMany, model, type Relation } from '../../orm/index.js'
import type { FieldOptions, ResourceDefinition } from './definition.js'
import { foundColumn } from './found-column.js'
import { readSchema } from './schema.js'
import { isSecretColumn } from './secrets.js'

type AnyRelation = Relation<{ ownerKeys: never }>

/** A table that only links two others: its two foreign keys. */
interface Pivot {
  readonly table: TableInfo
  readonly ends: readonly [ForeignKeyInfo, ForeignKeyInfo]
}

/** Reads a database's schema, and makes a model and a resource for each table and view, with their names as they are. */
export async function discoverResources(db: Database): Promise<ResourceDefinition[]> {
  const tables = await readSchema(db)
  const pivots = tables.flatMap((table) => asPivot(table, tables) ?? [])
  const models = new Map<string, AnyModel>()

  const relationsOf = (owner: TableInfo): Record<string, AnyRelation> => {
    const links = pivots
      .flatMap(({ table, ends: [one, other] }) => [[table, one, other] as const, [table, other, one] as const])
      .filter(([, near]) => near.references.table === owner.name)
      .map(([table, near, far]) => {
        const [target, pivot] = [models.get(far.references.table), models.get(table.name)] as [AnyModel, AnyModel]
        return belongsToMany(target, pivot, keyOf(table, near.columns[0]), keyOf(table, far.columns[0]))
      })
    return Object.fromEntries(links.map((link, index) => [`link${index}`, link]))
  }

  const definitions: ResourceDefinition[] = []
  for (const table of tables) {
    const columns: Record<string, Columns[string]> = {}
    const fields: Record<string, FieldOptions> = {}
    for (const info of inKeyOrder(table)) {
      const [key, found] = [keyOf(table, info.name), await foundColumn(db, table, info)]
      const isSecret = isSecretColumn(table, info, tables)
      columns[key] = isSecret ? found.hidden() : found
      if (isSecret && !info.generated) fields[key] = { editable: true }
    }
    class Discovered extends model(table.name, columns as Record<never, never>, { connection: db }) {
      override relations(): Record<string, AnyRelation> {
        return relationsOf(table)
      }
    }
    Object.defineProperty(Discovered, 'name', { value: table.name })
    models.set(table.name, Discovered)
    definitions.push({ model: Discovered, table, options: { label: table.name, fields } })
  }
  return definitions
}

/** Properties are numbered, since a column may be called "save", "constructor" or anything else. */
function keyOf({ columns }: TableInfo, name: string | undefined): string {
  return `column${columns.findIndex((info) => info.name === name)}`
}

/** A model's key is in the order of its columns, which a table's need not be. */
function inKeyOrder({ columns, primaryKey }: TableInfo): ColumnInfo[] {
  const parts = primaryKey.flatMap((name) => columns.filter((info) => info.name === name))
  return columns.map((info) => (primaryKey.includes(info.name) ? (parts.shift() ?? info) : info))
}

/** Unlinking deletes a pivot's row with no question, so a table that holds or anchors anything more is not one. */
function asPivot(table: TableInfo, tables: readonly TableInfo[]): Pivot | undefined {
  const [one, other, third] = table.foreignKeys
  if (!one || !other || third) return undefined
  const pair = [...one.columns, ...other.columns]
  const pointsAtKey = ({ references }: ForeignKeyInfo): boolean =>
    references.schema === undefined &&
    tables.some(({ name, primaryKey }) => name === references.table && primaryKey.join('\0') === references.columns[0])
  const isStamp = (info: ColumnInfo): boolean =>
    info.type === 'instant' && /creat|updat/i.test(info.name) && (info.nullable || info.default !== undefined)
  const holdsMore = table.columns.some((info) => !pair.includes(info.name) && !info.autoIncrement && !isStamp(info))
  const isAnchor = tables.some(({ foreignKeys }) =>
    foreignKeys.some(({ references }) => references.table === table.name),
  )
  const isTwoColumns = pair.length === 2 && pair[0] !== pair[1]
  return isTwoColumns && !holdsMore && !isAnchor && pointsAtKey(one) && pointsAtKey(other)
    ? { table, ends: [one, other] }
    : undefined
}
