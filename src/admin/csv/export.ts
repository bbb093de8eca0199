import { setImmediate as breathe } from 'node:timers/promises'
import type { Model } from '../../orm/index.js'
import { listQuery } from '../lists/query.js'
import type { ListState } from '../lists/state.js'
import { columnOf } from '../records/matching.js'
import { textOf } from '../values/text.js'
import { guarded } from './formulas.js'

const BATCH = 500
// Without it, Excel would read the file in the system's code page.
const BYTE_ORDER_MARK = '\ufeff'

/** The list as CSV, piece by piece. The header comes with the first rows, so a query that fails does so before anything is sent. */
export async function* exportCsv(state: ListState): AsyncGenerator<string> {
  const { stringify } = await import('csv-stringify/sync')
  const fields = state.chosen ?? state.grant.fields
  const write = (lines: string[][]): string =>
    stringify(lines, {
      record_delimiter: 'windows',
      quoted_match: /[\r\n;\t]|^\s|\s$/,
      quoted_empty: fields.length === 1 || undefined,
    })
  let header = BYTE_ORDER_MARK + write([fields.map(({ name }) => guarded(name))])
  for await (const records of batchesOf(state)) {
    yield header +
      write(
        records.map((record) =>
          fields.map((field) => guarded(textOf(field, state.grant.resource.read(record, field)), !field.isText)),
        ),
      )
    header = ''
    // SQLite answers at once, so nothing else would make room for other requests.
    await breathe()
  }
}

/** In the order of the key, no connection is held between batches. Any other order is sorted once, and read through a cursor. */
async function* batchesOf(state: ListState): AsyncGenerator<Model[]> {
  const { resource } = state.grant
  const { key } = resource
  const query = listQuery(state)
  if (key.length > 0 && key.every(({ type }) => type !== 'enum') && (!state.sort || state.sort.field === key[0])) {
    let cursor: string | null = null
    do {
      const page = await query.cursorPaginate({ cursor, perPage: BATCH, maxPerPage: BATCH, url: '' })
      yield page.data
      cursor = page.meta.nextCursor as string | null
    } while (cursor !== null)
    return
  }
  const batch: Model[] = []
  for await (const record of key
    .reduce((sorted, field) => sorted.orderBy(columnOf(resource, field), state.sort?.direction), query)
    .stream())
    if (batch.push(record) === BATCH) yield batch.splice(0)
  yield batch
}
