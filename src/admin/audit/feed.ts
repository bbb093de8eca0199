import type { SimplePage } from '../../pagination/index.js'
import { groupBy } from '../../support/index.js'
import type { Access } from '../access/access.js'
import { findByKeys } from '../records/find.js'
import { decodeKey } from '../records/key.js'
import type { Row } from '../records/row.js'
import type { Change, Entry } from './trail.js'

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
  readonly links: SimplePage<unknown>['links']
}

export async function recentActivity(access: Access, options: { perPage: number; page?: number }): Promise<Feed> {
  const names = [...access.grants.map(({ resource }) => resource.name), ...access.sections.map(({ url }) => url)]
  return visible(access, await access.site.trail().page(names, options))
}

export async function historyOf({ grant, key = '' }: Row): Promise<Feed> {
  const { access, resource } = grant
  return visible(
    access,
    await access.site.trail().page([resource.name], { record: key, perPage: 10, parameter: 'history' }),
  )
}

/** Where the visitor may see only some rows, an entry is shown only while its record is among those. */
async function visible(access: Access, { data: entries, links }: SimplePage<Entry>): Promise<Feed> {
  const rows = new Map<Entry, Row | undefined>()
  for (const [name, group] of groupBy(entries, ({ resource }) => resource)) {
    const grant = access.find(name)
    const found = grant
      ? await findByKeys(
          grant,
          group.map(({ record }) => record),
          grant.query('with'),
        )
      : []
    for (const entry of group) {
      const row = found.find(({ key }) => key === entry.record)
      if (row || (grant ? !grant.isPartial : access.mayOpen(name))) rows.set(entry, row)
    }
  }
  return {
    data: entries.filter((entry) => rows.has(entry)).map((entry) => activityOf(access, entry, rows.get(entry))),
    links,
  }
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
