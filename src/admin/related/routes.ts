import { type Context, HttpError, type Reply, type Routes, route, view } from '../../http/index.js'
import { grantFor } from '../access/access.js'
import { permittedFor, permittedForEach } from '../actions/action.js'
import { historyOf } from '../audit/feed.js'
import { firstColumns } from '../lists/state.js'
import { ACTIVITY, returnUrl } from '../paths.js'
import { pageOf } from '../records/counting.js'
import { rowFor, withParents } from '../records/find.js'
import type { Row } from '../records/row.js'
import { done, textsSentAs } from '../replies.js'
import type { ToMany } from '../resources/relations.js'
import { writing } from '../writing/writer.js'
import { RecordPage } from './record-page.js'
import { type Related, relatedTo, visibleRelations } from './related.js'
import type { Panel } from './related-panel.js'

const PANEL_ROWS = 10

type RelationContext = Pick<Context, 'params' | 'request'>

export const recordRoutes: Routes = [
  route.get('/data/:table/rows/:key', async (context) => {
    const record = await rowFor(context)
    const { grant, version } = record
    const relations = visibleRelations(grant)
    if (context.request.wantsJson) {
      return {
        record,
        version,
        resource: grant,
        relations: relations.map((each) => ({ name: each.name, label: each.label, url: relationUrl(record, each) })),
      }
    }
    await withParents(grant, [record])
    const panels: Panel[] = []
    for (const [index, relation] of relations.entries()) panels.push(await panelOf(record, relation, index))
    const history = grant.access.mayOpen(ACTIVITY) ? await historyOf(record) : undefined
    return view(RecordPage, { record, panels, history, permitted: await permittedFor(record) })
  }),

  route.get('/data/:table/rows/:key/history', async (context) => {
    const row = await rowFor(context)
    if (!row.grant.access.mayOpen(ACTIVITY)) throw new HttpError(403, 'You may not see the audit trail.')
    return { entries: await historyOf(row) }
  }),

  route.get('/data/:table/rows/:key/relations/:name', async (context) => {
    const { target, query } = await relatedFor(context, await rowFor(context))
    return pageOf(target, query, { perPage: context.request.searchParams.get('perPage') })
  }),
  route.post('/data/:table/rows/:key/relations/:name', (context) => change(context, 'link')),
  route.delete('/data/:table/rows/:key/relations/:name', (context) => change(context, 'unlink')),
]

async function change(context: RelationContext, verb: 'link' | 'unlink'): Promise<Reply> {
  const { request } = context
  const grant = grantFor(context)
  const keys = textsSentAs(request, 'keys').filter((key) => key !== '')
  const { relation, target } = await relatedFor(context, await rowFor(context))
  // The children may be in another database.
  const row = await writing(relation.kind === 'children' ? target : grant, async (writer) => {
    const row = await rowFor(context, { lock: true })
    const related = await relatedFor(context, row)
    if (!(verb === 'link' ? related.canLink : related.canUnlink))
      throw grant.refusal(verb, `records of "${related.target.resource.label}" here`)
    if (keys.length === 0) throw new HttpError(400, `Choose the records to ${verb}, by their keys.`)
    await related[verb](writer, keys)
    return row
  })
  return done(
    request,
    returnUrl(request.searchParams) ?? String(row.url()),
    `${verb === 'link' ? 'Added to' : 'Removed from'} ${relation.label}.`,
  )
}

function relatedFor({ params }: RelationContext, row: Row): Promise<Related> {
  const relation = visibleRelations(row.grant).find(({ name }) => name === params.name)
  if (relation) return relatedTo(row, relation)
  throw new HttpError(404, `"${row.grant.resource.label}" has no such relation.`)
}

function relationUrl(row: Row, { name }: ToMany): string {
  return String(row.url(`/relations/${encodeURIComponent(name)}`))
}

async function panelOf(owner: Row, relation: ToMany, index: number): Promise<Panel> {
  const related = await relatedTo(owner, relation)
  const { target, query } = related
  const id = `related-${index}`
  const own = relation.kind === 'children' ? [...relation.reference.fields, relation.reference.type?.field] : []
  const fields = firstColumns(target)
    .filter((field) => !own.includes(field))
    .slice(0, 6)
  const { records, count } = await pageOf(target, query, { perPage: PANEL_ROWS, parameter: id })
  await withParents(target, records.data, fields)
  const permitted = await permittedForEach(records.data)
  return { id, url: relationUrl(owner, relation), related, fields, records, count, permitted }
}
