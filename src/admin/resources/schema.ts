import { type Database, DatabaseError, type TableInfo } from '../../database/index.js'

/** Every table and view that can be described. A view of a table that is gone cannot, and is no reason to refuse the rest. */
export async function readSchema(db: Database): Promise<TableInfo[]> {
  const tables: TableInfo[] = []
  for (const { name } of await db.schema.tables()) {
    const table = await db.schema.describe(name).catch((error) => {
      if (!(error instanceof DatabaseError && error.code === 'E_QUERY')) throw error
    })
    if (table && table.columns.length > 0) tables.push(table)
  }
  return tables
}
