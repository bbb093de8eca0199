import { DatabaseError } from '../../database/index.js'
import { type Routes, route, view } from '../../http/index.js'
import { truncate } from '../../support/index.js'
import type { JSX } from '../../view/index.js'
import { Access } from '../access/access.js'
import type { Grant } from '../access/grant.js'
import { Box, Grid } from '../components/boxes.js'
import { Empty } from '../components/empty.js'
import { withQuery } from '../paths.js'
import { rowsOf } from '../records/find.js'
import type { Row } from '../records/row.js'
import { searched } from '../records/search.js'
import { AdminPage } from '../shell/admin-page.js'

const FOR_EACH = 5

interface Result {
  readonly resource: string
  readonly label: string
  /** The resource's list, with the same search. */
  readonly url: string
  readonly hasMore: boolean
  readonly records: readonly {
    readonly title: string
    readonly url: string | undefined
    readonly excerpt: string | undefined
  }[]
}

export const searchRoutes: Routes = [
  route.get('/search', async (context) => {
    const q = context.request.searchParams.get('q')?.trim() ?? ''
    const results: Result[] = []
    for (const grant of q === '' ? [] : Access.of(context).grants) {
      const { name, label, url } = grant.resource
      const rows = await found(grant, q)
      const records = rows
        .slice(0, FOR_EACH)
        .map((row) => ({ title: row.title, url: row.url(), excerpt: excerptOf(row, q) }))
      if (rows.length > 0)
        results.push({ resource: name, label, url: withQuery(url, { q }), hasMore: rows.length > FOR_EACH, records })
    }
    return view(SearchPage, { q, results })
  }),
]

/** One table that the engine will not read is no reason to find nothing in the others. */
function found(grant: Grant, text: string): Promise<Row[]> {
  return rowsOf(grant, searched(grant, grant.query(), text).limit(FOR_EACH + 1)).catch((error) => {
    if (error instanceof DatabaseError && error.code === 'E_QUERY') return []
    throw error
  })
}

/** Where the text is, if it is not in the title. */
function excerptOf(row: Row, text: string): string | undefined {
  const place = (within: string): number => within.toLowerCase().indexOf(text.toLowerCase())
  const field = place(row.title) < 0 && row.grant.fields.find((each) => each.isText && place(row.text(each)) >= 0)
  if (!field) return undefined
  const start = Math.max(0, place(row.text(field)) - 30)
  return `${field.label}: ${start > 0 ? '…' : ''}${truncate(row.text(field).slice(start), 100)}`
}

function SearchPage({ q, results }: { q: string; results: readonly Result[] }): JSX.Element {
  return (
    <AdminPage title={q ? `Search for “${truncate(q, 60)}”` : 'Search'}>
      {results.length === 0 && (
        <div class="panel">
          <Empty icon="search" title={q ? 'Nothing matches.' : 'Type in the box at the top to search every table.'} />
        </div>
      )}
      <Grid>
        {results.map(({ label, url, hasMore, records }) => (
          <Box title={label}>
            <ul class="results">
              {records.map(({ title, url: own, excerpt }) => (
                <li>
                  <a href={own ?? url}>{title}</a>
                  {excerpt && <div class="muted small">{excerpt}</div>}
                </li>
              ))}
            </ul>
            {hasMore && (
              <a class="btn btn-plain btn-sm mt-2" href={url}>
                See all in {label}
              </a>
            )}
          </Box>
        ))}
      </Grid>
    </AdminPage>
  )
}
