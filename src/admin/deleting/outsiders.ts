import { type Database, sql } from '../../database/index.js'

/** The tables of PostgreSQL's other schemas whose rows would go, or change, with those of some tables here. */
export async function outsidersOf(db: Database, tables: readonly string[]): Promise<string[]> {
  if (db.driver !== 'postgres') return []
  const ids = tables.map((table) => sql`(select tableoid from ${sql.table(table)} limit 1)`)
  const rows = await db.select<{ name: string }>(sql`
    select distinct child.relnamespace::regnamespace::text || '.' || child.relname as name
    from pg_constraint join pg_class child on child.oid = conrelid join pg_class parent on parent.oid = confrelid
    where contype = 'f' and confdeltype in ('c', 'n', 'd') and child.relnamespace <> parent.relnamespace and confrelid in (${sql.join(ids)})`)
  return rows.map(({ name }) => name)
}
