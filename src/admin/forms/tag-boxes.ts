import type { HttpRequest } from '../../http/index.js'
import type { Grant } from '../access/grant.js'
import { Choices, type Offer, offerOf } from '../pickers/choices.js'
import { findByKeys, rowsOf } from '../records/find.js'
import type { Row } from '../records/row.js'
import { pivotAllows, relatedTo, visibleRelations } from '../related/related.js'
import { textsSentAs } from '../replies.js'
import type { ManyToMany } from '../resources/relations.js'
import type { Writer } from '../writing/writer.js'

/** More links than this are edited on the record's page, which has them in pages. */
const MAX_TAGS = 100

/** A many-to-many relation in a form. */
export interface TagBox {
  readonly relation: ManyToMany
  readonly name: string
  /** The keys that it started with. Only the difference is saved, so links that others made meanwhile stay. */
  readonly started: readonly string[]
  /** Absent where there are too many links. */
  readonly offer: Offer | undefined
}

export async function tagBoxesOf(grant: Grant, row: Row | undefined, request: HttpRequest): Promise<TagBox[]> {
  const boxes: TagBox[] = []
  for (const [name, relation] of relationsOf(grant)) {
    const target = grant.access.findOrFail(relation.target.name)
    const sent = sentFor(request, name)
    const linked = row && !sent ? await rowsOf(target, (await relatedTo(row, relation)).query.limit(MAX_TAGS + 1)) : []
    const choices = new Choices(target)
    const selected = choices.of(sent ? await findByKeys(target, sent.now) : linked)
    const offer = linked.length > MAX_TAGS ? undefined : await offerOf(choices, selected)
    boxes.push({ relation, name, offer, started: sent?.started ?? selected.map(({ value }) => value) })
  }
  return boxes
}

export async function saveTags(writer: Writer, row: Row, request: HttpRequest): Promise<void> {
  for (const [name, relation] of relationsOf(row.grant)) {
    const { started = [], now = [] } = sentFor(request, name) ?? {}
    const [added, removed] = [now.filter((key) => !started.includes(key)), started.filter((key) => !now.includes(key))]
    if (added.length + removed.length === 0) continue
    const related = await relatedTo(row, relation)
    if (removed.length > 0) await related.unlink(writer, removed)
    if (added.length > 0) await related.link(writer, added)
  }
}

function relationsOf(grant: Grant): [name: string, relation: ManyToMany][] {
  return visibleRelations(grant).flatMap((relation, index): [string, ManyToMany][] =>
    relation.kind === 'pivot' && pivotAllows(grant, relation, 'create') && pivotAllows(grant, relation, 'delete')
      ? [[`_tags${index}`, relation]]
      : [],
  )
}

function sentFor(request: HttpRequest, name: string): { started: string[]; now: string[] } | undefined {
  const [started] = textsSentAs(request, `${name}_started`)
  // A key is percent-encoded, so it holds no space.
  return started === undefined
    ? undefined
    : { started: started.split(' ').filter(Boolean), now: textsSentAs(request, name).filter(Boolean) }
}
