import { type Context, HttpError, type Routes, route, view } from '../../http/index.js'
import { htmlOnly } from '../../view/index.js'
import { grantFor } from '../access/access.js'
import type { Grant } from '../access/grant.js'
import { deleteRows, foresee } from '../deleting/delete.js'
import { returnUrl } from '../paths.js'
import { findAllOrFail, rowFor } from '../records/find.js'
import type { Row } from '../records/row.js'
import { done, textsSentAs } from '../replies.js'
import { counted } from '../values/display.js'
import { writing } from '../writing/writer.js'
import { type Action, actionsOf } from './action.js'
import { QuestionPage } from './question-page.js'

const MAX_RECORDS = 1000

export const actionRoutes: Routes = [
  route.get('/data/:table/actions/:name', async (context) => {
    const { searchParams } = context.request
    const [grant, action] = actionFor(context)
    const rows = await chosenRows(grant, action, searchParams.getAll('keys'), false)
    const consequences = action.isDangerous ? await foresee(grant, rows) : []
    const question = { grant, action, rows, subject: subjectOf(rows), back: returnUrl(searchParams) }
    return view(QuestionPage, { consequences, question: htmlOnly(question) })
  }),

  route.post('/data/:table/actions/:name', async (context) => {
    const { request } = context
    const [grant, action] = actionFor(context)
    const [rows, message] = await writing(grant, async (writer) => {
      const rows = await chosenRows(grant, action, textsSentAs(request, 'keys'), true)
      return [rows, await action.run(writer, rows, subjectOf(rows))] as const
    })
    return done(request, returnUrl(request.searchParams) ?? grant.resource.url, message, {
      message,
      count: rows.length,
    })
  }),

  route.delete('/data/:table/rows/:key', async (context) => {
    const grant = grantFor(context).require('delete')
    const row = await writing(grant, async (writer) => {
      const row = await rowFor(context, { lock: true })
      await deleteRows(writer, grant, [row])
      return row
    })
    return done(context.request, grant.resource.url, `Deleted ${subjectOf([row])}.`)
  }),
]

function actionFor(context: Pick<Context, 'params' | 'request'>): [Grant, Action] {
  const grant = grantFor(context)
  const action = actionsOf(grant).find(({ name }) => name === context.params.name)
  if (action) return [grant, action]
  throw new HttpError(404, `"${grant.resource.label}" has no such action.`)
}

/** If one record is missing or refused, so is the whole action. */
async function chosenRows(grant: Grant, action: Action, keys: readonly string[], isLocked: boolean): Promise<Row[]> {
  if (keys.length === 0 || keys.length > MAX_RECORDS)
    throw new HttpError(400, `Choose from 1 to ${counted(MAX_RECORDS, 'record')}, by their keys.`)
  const query = grant.query(action.on)
  const rows = await findAllOrFail(grant, keys, isLocked ? query.forUpdate() : query)
  for (const row of rows)
    if (!(await action.allows(row))) throw new HttpError(403, `"${action.label}" is not allowed for "${row.title}".`)
  return rows
}

function subjectOf(rows: readonly Row[]): string {
  return rows.length === 1 ? `“${rows[0]?.title}”` : counted(rows.length, 'record')
}
