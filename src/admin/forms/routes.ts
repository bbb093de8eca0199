import { type Context, HttpError, type HttpRequest, type Reply, type Routes, route, view } from '../../http/index.js'
import { CorvelError, isPlainObject } from '../../support/index.js'
import { type FieldErrors, ValidationError } from '../../validation/index.js'
import { markdownToHtml } from '../../view/index.js'
import { grantFor } from '../access/access.js'
import type { Grant } from '../access/grant.js'
import { returnUrl } from '../paths.js'
import { findByKeys, rowFor, withParents } from '../records/find.js'
import type { Row } from '../records/row.js'
import { done, isFromProgram, textsSentAs } from '../replies.js'
import { asRefusal } from '../shell/problems.js'
import { type Input, inputFromJson, Typed } from '../writing/input.js'
import { assertAllowed, writing } from '../writing/writer.js'
import { entriesOf } from './entries.js'
import { FormPage } from './form-page.js'
import { type Conflict, conflictOf, inputFromForm } from './submission.js'
import { saveTags, tagBoxesOf } from './tag-boxes.js'

export const formRoutes: Routes = [
  route.get('/data/:table/new', (context) => {
    const { searchParams } = context.request
    const grant = grantFor(context).require('create')
    const given = grant.fields.flatMap((field) =>
      searchParams.getAll(`with[${field.name}]`).map((text) => [field, new Typed(text)] as const),
    )
    return formReply(context.request, grant, undefined, new Map(given))
  }),

  route.get('/data/:table/rows/:key/edit', async (context) => {
    const row = await rowFor(context)
    await assertAllowed('update', row)
    return formReply(context.request, row.grant, row, new Map())
  }),

  route.post('/data/:table', async (context) => {
    const { request } = context
    const grant = grantFor(context).require('create')
    const input = await inputOf(request, grant, undefined)
    try {
      const record = await writing(grant, async (writer) => {
        const row = await writer.create(grant, input)
        if (request.isForm) await saveTags(writer, row, request)
        return row
      })
      const next = textsSentAs(request, '_then').includes('new')
        ? `${grant.resource.url}/new`
        : await pageAfter(request, record)
      return done(request, next, `Created “${record.title}”.`, { record, version: record.version }, 201)
    } catch (error) {
      return formAgain(request, grant, undefined, input, error)
    }
  }),

  route.patch('/data/:table/rows/:key', update),

  route.post('/markdown', ({ request }) => ({ html: markdownToHtml(textsSentAs(request, 'text')[0] ?? '') })),
]

async function update(context: Pick<Context, 'request'>): Promise<Reply> {
  const { request } = context
  const grant = grantFor(context).require('update')
  const found = await rowFor(context)
  await assertAllowed('update', found)
  const input = await inputOf(request, grant, found)
  const version =
    isPlainObject(request.body) && (request.isForm || !grant.field('_version')) ? request.body._version : undefined
  try {
    const record = await writing(grant, async (writer) => {
      const row = await rowFor(context, { lock: true })
      if (version !== undefined && version !== row.version)
        throw new HttpError(409, 'Someone else has changed this record since you read it.', { code: 'E_STALE_RECORD' })
      const saved = await writer.update(row, input)
      if (request.isForm) await saveTags(writer, saved, request)
      return saved
    })
    return done(request, await pageAfter(request, record), `Saved “${record.title}”.`, {
      record,
      version: record.version,
    })
  } catch (error) {
    return formAgain(request, grant, isFromProgram(request) ? found : await rowFor(context), input, error)
  }
}

async function inputOf(request: HttpRequest, grant: Grant, row: Row | undefined): Promise<Input> {
  return request.isForm ? inputFromForm(request, grant, row) : inputFromJson(grant, request.body)
}

/** A record that a global scope now hides has no page to go to. */
async function pageAfter(request: HttpRequest, row: Row): Promise<string> {
  const { grant, key } = row
  const isShown = !isFromProgram(request) && key !== undefined && (await findByKeys(grant, [key])).length > 0
  return returnUrl(request.searchParams) ?? (isShown ? String(row.url()) : grant.resource.url)
}

/** Whatever the visitor can mend, they get their form back with all that they typed. */
async function formAgain(
  request: HttpRequest,
  grant: Grant,
  row: Row | undefined,
  input: Input,
  thrown: unknown,
): Promise<Reply> {
  const error = asRefusal(thrown)
  if (isFromProgram(request) || !(error instanceof CorvelError) || error.status === 500) throw error
  const [version] = textsSentAs(request, '_version')
  if (row && version !== undefined && version !== row.version) {
    const conflict = conflictOf(row, input, textsSentAs(request, '_marks')[0] ?? '')
    return (await formReply(request, grant, row, conflict.mine, {}, conflict)).withStatus(409)
  }
  const message = error.status < 500 ? error.message : 'The database is busy or cannot be reached. Try again shortly.'
  return (
    await formReply(request, grant, row, input, error instanceof ValidationError ? error.errors : { _: [message] })
  ).withStatus(error.status)
}

async function formReply(
  request: HttpRequest,
  grant: Grant,
  row: Row | undefined,
  input: Input,
  errors: FieldErrors = {},
  conflict?: Conflict,
): Promise<Reply> {
  if (request.wantsJson) return view(() => null).htmlOnly()
  if (row) await withParents(grant, [row])
  const entries = await entriesOf(grant, row, input, errors)
  const faults = Object.entries(errors).flatMap(([name, messages]) =>
    entries.some(({ field }) => field.name === name) ? [] : messages,
  )
  return view(FormPage, {
    grant,
    row,
    entries,
    faults,
    conflict,
    tagBoxes: await tagBoxesOf(grant, row, request),
    back: returnUrl(request.searchParams),
  })
}
