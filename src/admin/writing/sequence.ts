import { sql } from '../../database/index.js'
import type { Resource } from '../resources/resource.js'

/** PostgreSQL does not count on from an id that was given, so a later record would clash with it. The other engines do. */
export async function catchUpSequence({ db, name, fields }: Resource): Promise<void> {
  const counted = fields.find(({ column }) => column.autoIncrement)
  if (!counted || db.driver !== 'postgres') return
  await db.execute(sql`
    select setval(seqrelid, highest)
    from pg_sequence, (select max(${sql.column(counted.name)})::bigint as highest from ${sql.table(name)}) as ids
    where seqrelid = (select pg_get_serial_sequence(tableoid::regclass::text, ${counted.name})::regclass from ${sql.table(name)} limit 1)
      and case when has_sequence_privilege(seqrelid, 'update') and has_sequence_privilege(seqrelid, 'usage, select')
        then highest > coalesce(pg_sequence_last_value(seqrelid), seqstart - 1) and highest <= seqmax end`)
}
