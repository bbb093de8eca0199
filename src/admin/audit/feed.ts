import { groupBy } from '../../support/index.js'
import type { Access } from '../access/access.js'
import { withQuery } from '../paths.js'
import { findByKeys } from '../records/find.js'
import { decodeKey } from '../records/key.js'
import type { Row } from '../records/row.js'
import type { Change, Entry, StoredEntry } from './trail.js'

// Entries that the visitor may not see are read and passed over, up to this many for one page.
const BATCH = 200
const MAX_BATCHES = 25

/** An entry, with only what one visitor may see of it. */
export interface Activity extends Entry {
  /** The name of its resource or page. */
  readonly place: string
  readonly title: string
  readonly url: string | undefined
  readonly changes: readonly (Change & { readonly label: string })[]
}

export interface Feed {
  readonly data: readonly Activity[]
  /** The page's URL with `before` taken out, and with it set to go on from here. */
  readonly links: { readonly first: string | null; readonly next: string | null }
}

export function recentActivity(access: Access, length: number): Promise<Feed> {
  return feedOf(
    access,
    [...access.grants.map(({ resource }) => resource.name), ...access.sections.map(({ url }) => url)],
    length,
  )
}

export function historyOf({ grant, key = '' }: Row): Promise<Feed> {
  return feedOf(grant.access, [grant.resource.name], 10, key)
}

async function feedOf(access: Access, names: readonly string[], length: number, record?: string): Promise<Feed> {
  const { path, searchParams } = access.context.request
  const start = /^\d{1,15}$/.test(searchParams.get('before') ?? '') ? Number(searchParams.get('before')) : undefined
  const found: [id: number, Activity][] = []
  let before = start
  for (let batch = 0; batch < MAX_BATCHES && found.length <= length; batch++) {
    const limit = batch === 0 ? length + 1 : BATCH
    const entries = await access.site.trail().entries(names, { record, before, limit })
    const rows = await recordsOf(access, entries)
    for (const entry of entries) {
      const row = rows.get(entry)
      if (row || (record === undefined && isOpen(access, entry))) found.push([entry.id, activityOf(access, entry, row)])
    }
    before = entries.length === limit ? entries.at(-1)?.id : undefined
    if (before === undefined) break
  }
  const next = found.length > length ? found[length - 1]?.[0] : before
  const first = path + (searchParams.has('trash') ? '?trash=1' : '')
  return {
    data: found.slice(0, length).map(([, activity]) => activity),
    links: {
      first: start === undefined ? null : first,
      next: next === undefined ? null : withQuery(first, { before: String(next) }),
    },
  }
}

/** Whether an entry is shown though its record is gone, or out of sight. A visitor who sees only some rows is shown only their own. */
function isOpen(access: Access, { resource, actor }: Entry): boolean {
  const grant = access.find(resource)
  const { auth, user } = access.site.options
  return grant ? !grant.isPartial || (Boolean(auth ?? user) && actor === access.user) : access.mayOpen(resource)
}

/** The records that the entries are about, where the visitor can see those now. */
async function recordsOf(access: Access, entries: readonly StoredEntry[]): Promise<Map<Entry, Row>> {
  const rows = new Map<Entry, Row>()
  for (const [name, group] of groupBy(entries, ({ resource }) => resource)) {
    const grant = access.find(name)
    if (!grant) continue
    const keys = [...new Set(group.map(({ record }) => record))]
    const found = new Map((await findByKeys(grant, keys, grant.query('with'))).map((row) => [row.key, row]))
    const beginnings = await access.site.trail().beginnings(name, keys)
    for (const entry of group) {
      const row = found.get(entry.record)
      if (row && entry.id >= (beginnings.get(entry.record) ?? 0)) rows.set(entry, row)
    }
  }
  return rows
}

function activityOf(access: Access, entry: Entry, row: Row | undefined): Activity {
  const grant = access.find(entry.resource)
  if (!grant) {
    const place = access.sections.find(({ url }) => url === entry.resource)?.label ?? ''
    return {
      ...entry,
      place,
      title: entry.record,
      url: entry.resource,
      changes: entry.changes.map((change) => ({ ...change, label: change.column })),
    }
  }
  const { resource } = grant
  const changes = entry.changes.flatMap((change) => {
    const field = resource.named(change.column)
    if (field)
      return grant.fields.includes(field) || (field.isSecret && !('to' in change))
        ? { ...change, label: field.label }
        : []
    const relation = access.site.relations.toMany(resource).find(({ name }) => name === change.column)
    const target = relation && access.find(relation.target.name)
    return relation && target && !target.isPartial ? { ...change, label: relation.label } : []
  })
  const former = grant.title
    .flatMap(({ name }) => changes.find(({ column }) => column === name) ?? [])
    .map(({ from, to }) => to ?? from)
  const title =
    row?.title ?? (former.join(' ') || `#${decodeKey(entry.record, resource.key.length)?.join(', ') ?? entry.record}`)
  return { ...entry, place: resource.label, title, url: row?.url(), changes }
}
