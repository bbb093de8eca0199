import { type ColumnInfo, column, type Database, type ForeignKeyInfo, type TableInfo } from '../../database/index.js'
import { type AnyModel, belongsToMany, model, type Relation } from '../../orm/index.js'
import { snakeCase } from '../../support/index.js'
import type { ResourceDefinition } from './definition.js'
import { readSchema } from './schema.js'

const SECRET =
  /(^|[\W_])(pass(word|wd|phrase|code)s?(hash)?|pwd|secrets?|(access|refresh|auth|api)?tokens?|(api|private|secret)_?key|salt)\d*([\W_]|$)/

export function isNamedLikeSecret(name: string): boolean {
  return SECRET.test(snakeCase(name))
}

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

  return tables.map((table) => {
    const columns = inKeyOrder(table).map((info) => [keyOf(table, info.name), columnFor(table, info)] as const)
    class Discovered extends model(table.name, Object.fromEntries(columns), { connection: db }) {
      override relations(): Record<string, AnyRelation> {
        return relationsOf(table)
      }
    }
    Object.defineProperty(Discovered, 'name', { value: table.name })
    models.set(table.name, Discovered)
    const secrets = columns.filter(([, { definition }]) => definition.hidden).map(([key]) => [key, { editable: true }])
    return { model: Discovered, table, options: { label: table.name, fields: Object.fromEntries(secrets) } }
  })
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

function columnFor({ primaryKey, foreignKeys, indexes }: TableInfo, info: ColumnInfo) {
  const isKey = primaryKey.includes(info.name)
  // A Date would lose a key's microseconds, or the way that SQLite has it written, and then find no row.
  let made = column
    .like(isKey && info.type === 'instant' ? { ...info, type: 'string', default: undefined } : info)
    .label(info.name)
  if (isKey) made = made.primary() as typeof made
  const isUnique = indexes.some(
    ({ unique, partial, columns }) => unique && !partial && columns.join('\0') === info.name,
  )
  if (isUnique && !isKey && info.type !== 'other') made = made.unique()
  const isSecret =
    isNamedLikeSecret(info.name) &&
    ['string', 'text', 'uuid', 'binary', 'json', 'other'].includes(info.type) &&
    !foreignKeys.some(({ columns }) => columns.includes(info.name))
  return isSecret ? made.hidden() : made
}

function asPivot(table: TableInfo, tables: readonly TableInfo[]): Pivot | undefined {
  const [one, other, third] = table.foreignKeys
  if (!one || !other || third) return undefined
  const pair = [...one.columns, ...other.columns]
  const pointsAtKey = ({ references }: ForeignKeyInfo): boolean =>
    references.schema === undefined &&
    tables.some(({ name, primaryKey }) => name === references.table && primaryKey.join('\0') === references.columns[0])
  const isPair = (columns: readonly string[]): boolean =>
    columns.length === 2 && pair.every((name) => columns.includes(name))
  const others = table.columns.filter(({ name }) => !pair.includes(name))
  const isLink =
    others.every(({ autoIncrement }) => autoIncrement) ||
    ([table.primaryKey, ...table.indexes.filter(({ unique }) => unique).map(({ columns }) => columns)].some(isPair) &&
      others.every((info) => info.nullable || info.default || info.autoIncrement || info.generated))
  const isTwoColumns = pair.length === 2 && pair[0] !== pair[1]
  return isTwoColumns && isLink && pointsAtKey(one) && pointsAtKey(other) ? { table, ends: [one, other] } : undefined
}
