import { promisify } from 'node:util'
import { deflate, inflate } from 'node:zlib'
import { HttpError, type HttpRequest, json, type Reply, type Routes, route, stream, view } from '../../http/index.js'
import { CorvelError, groupBy, isPlainObject } from '../../support/index.js'
import { grantFor } from '../access/access.js'
import type { Grant } from '../access/grant.js'
import { ListState } from '../lists/state.js'
import { done, isFromProgram, textsSentAs } from '../replies.js'
import type { Field } from '../resources/field.js'
import { asRefusal } from '../shell/problems.js'
import { counted } from '../values/display.js'
import { settableField } from '../writing/input.js'
import { answersFrom } from './choices.js'
import { unreadable } from './decode.js'
import { exportCsv } from './export.js'
import { importSheet } from './import.js'
import { ImportPage } from './import-page.js'
import type { Report } from './report.js'
import { readSheet } from './sheet.js'

const MAX_BYTES = 32 * 1024 * 1024
// A preview's form carries the file back, compressed and in base64, so that the server keeps nothing in between.
const LIMITS = { uploadBytes: MAX_BYTES, bodyBytes: MAX_BYTES }

export const csvRoutes: Routes = [
  route.get('/data/:table/export.csv', async (context) => {
    const grant = grantFor(context).require('export')
    const pieces = exportCsv(new ListState(grant, context.request.searchParams))
    const first = await pieces.next()
    return stream(resumed(first.value, pieces), 'text/csv; charset=utf-8').download(`${grant.resource.name}.csv`)
  }),

  route.get('/data/:table/import', (context) => {
    const grant = grantFor(context).require('import')
    return view(ImportPage, { grant, fields: fieldsOf(grant) }).htmlOnly()
  }),

  route.post('/data/:table/import', { limits: LIMITS }, async (context) => {
    const { request } = context
    const grant = grantFor(context).require('import')
    const given = (name: string): string | undefined =>
      textsSentAs(request, name)[0] ?? request.searchParams.get(name) ?? undefined
    const chosen = answersFrom(given)
    const isProgram = isFromProgram(request)
    const isPreview = isProgram ? Boolean(given('preview')) : !given('confirm')
    const fields = fieldsOf(grant)
    let bytes: Buffer | undefined
    const page = async (more: { report?: Report; problem?: string }, status: number): Promise<Reply> =>
      view(ImportPage, {
        grant,
        fields,
        chosen,
        carried: bytes && (await promisify(deflate)(bytes)).toString('base64url'),
        ...more,
      }).withStatus(status)
    try {
      bytes = await fileIn(request)
      const report = await importSheet(grant, await readSheet(bytes, fields, chosen), chosen, isPreview)
      report.faults.sort((left, right) => left.row - right.row)
      if (report.faults.length > 0) return isProgram ? refusal(report) : page({ report }, 422)
      if (isPreview)
        return isProgram
          ? json({ ...report.totals, unchanged: report.counts.unchanged, sample: report.sample })
          : page({ report }, 200)
      const { created, changed } = report.counts
      return done(
        request,
        grant.resource.url,
        `Imported: ${counted(created, 'record')} created, and ${changed.toLocaleString('en')} changed.`,
        report.totals,
      )
    } catch (thrown) {
      const error = asRefusal(thrown)
      if (isProgram || !(error instanceof CorvelError) || error.status >= 500) throw error
      return page({ problem: error.message }, error.status)
    }
  }),
]

function fieldsOf(grant: Grant): Field[] {
  return grant.resource.fields.filter(({ name }) => settableField(grant, name))
}

async function* resumed(first: string, rest: AsyncGenerator<string>): AsyncGenerator<string> {
  try {
    yield first
    yield* rest
  } finally {
    await rest.return(undefined)
  }
}

async function fileIn(request: HttpRequest): Promise<Buffer> {
  const { isForm, body, rawBody } = request
  if (!isForm && rawBody && !isPlainObject(body)) return rawBody
  const file = Object.values(Object(body)).find((value) => value instanceof Blob)
  if (file) return Buffer.from(await file.arrayBuffer())
  const [carried] = textsSentAs(request, 'carried')
  if (!carried) throw unreadable('There is no file. Choose one, or send it as a text/csv body.')
  return promisify(inflate)(Buffer.from(carried, 'base64url'), { maxOutputLength: MAX_BYTES }).catch(() => {
    throw new HttpError(400, 'The file did not come back whole. Choose it again.')
  })
}

function refusal({ faults }: Report): Reply {
  const [{ row, message } = { row: 0, message: '' }] = faults
  const byPlace = groupBy(faults, (fault) => [fault.row, fault.column ?? []].flat().join('.'))
  const errors = Object.fromEntries(
    Array.from(byPlace, ([place, group]) => [place, group.map((fault) => fault.message)]),
  )
  return json(
    {
      code: 'E_VALIDATION',
      message: `Nothing was imported. Row ${row}: ${message}${faults.length > 1 ? ` (and ${faults.length - 1} more)` : ''}`,
      errors,
      faults,
    },
    422,
  )
}
