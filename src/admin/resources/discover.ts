import { column, type Database, type TableInfo } from '../../database/index.js'
import { model } from '../../orm/index.js'
import { snakeCase } from '../../support/index.js'
import { type Resource, resource } from './resource.js'

const SECRET = /(^|[\W_])(pass(word|wd|phrase)s?(hash)?|pwd|secrets?|tokens?|(api|private)_?key|salt)([\W_]|$)/

/** Reads a database's schema, and makes a model and a resource for each table and view, with their names as they are. */
export async function discoverResources(db: Database): Promise<Resource[]> {
  const resources: Resource[] = []
  for (const { name } of await db.schema.tables()) {
    const table = await db.schema.describe(name).catch((error) => {
      // A view of a table that is gone cannot even be described. It is no reason to refuse the rest.
      if (error.code !== 'E_QUERY') throw error
    })
    if (table && table.columns.length > 0) resources.push(resourceFor(db, table))
  }
  return resources
}

function resourceFor(db: Database, { name, columns, primaryKey, foreignKeys }: TableInfo): Resource {
  const isKey = (name: string): boolean => foreignKeys.some((key) => key.columns.includes(name))
  // A model's key is in the order of its columns, which a table's need not be.
  const inKeyOrder = primaryKey.flatMap((name) => columns.filter((info) => info.name === name))
  const ordered = columns.map((info) => (primaryKey.includes(info.name) ? (inKeyOrder.shift() ?? info) : info))

  // Properties are numbered, since a column may be called "save", "constructor" or anything else.
  const entries = ordered.map((info, index) => {
    const found = column.like(info)
    const keyed = primaryKey.includes(info.name) ? found.primary() : found
    const isSecret =
      SECRET.test(snakeCase(info.name)) &&
      ['string', 'text', 'uuid', 'binary', 'json', 'other'].includes(info.type) &&
      !isKey(info.name)
    return [`column${index}`, isSecret ? keyed.hidden() : keyed] as const
  })
  return resource(model(name, Object.fromEntries(entries), { connection: db }), {
    label: name,
    foreignKeys: foreignKeys.filter(({ references }) => references.schema === undefined),
  })
}
