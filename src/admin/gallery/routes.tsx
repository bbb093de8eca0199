import { HttpError, type Routes, route, view } from '../../http/index.js'
import type { Page } from '../../pagination/index.js'
import { htmlOnly, type JSX } from '../../view/index.js'
import { grantFor } from '../access/access.js'
import { Icon } from '../components/icon.js'
import { Pager } from '../components/pager.js'
import { attachmentsOf } from '../files/attachments.js'
import { filterOffers, type Offers } from '../lists/filters.js'
import { ListFrame } from '../lists/list-frame.js'
import { NoRecords } from '../lists/list-page.js'
import { listQuery } from '../lists/query.js'
import { ListState } from '../lists/state.js'
import { type Count, pageOf } from '../records/counting.js'
import { columnOf, NOTHING } from '../records/matching.js'

interface Pictured {
  readonly title: string
  readonly url: string | undefined
  readonly images: readonly { readonly url: string; readonly thumbnail: string }[]
}

export const galleryRoutes: Routes = [
  route.get('/data/:table/gallery', async (context) => {
    const grant = grantFor(context)
    const fields = grant.fields.filter(({ input }) => input === 'image')
    if (fields.length === 0) throw new HttpError(404, `"${grant.resource.label}" has no images.`)
    const state = new ListState(grant, context.request.searchParams)
    const query = listQuery(state).restrict((rows) =>
      fields.reduce((any, field) => any.orWhereNotNull(columnOf(grant.resource, field)), rows.where(NOTHING)),
    )
    const { records, count } = await pageOf(grant, query, { perPage: 24 })
    const pictured = records.map((row) => ({
      title: row.title,
      url: row.url(),
      images: fields
        .flatMap((field) => attachmentsOf(row, field))
        .flatMap(({ url, thumbnail }) => (thumbnail ? { url, thumbnail } : [])),
    }))
    return view(GalleryPage, {
      records: pictured,
      count,
      state: htmlOnly(state),
      offers: htmlOnly(await filterOffers(state)),
    })
  }),
]

function GalleryPage({
  state,
  offers,
  records,
  count,
}: {
  state: ListState
  offers: Offers
  records: Page<Pictured>
  count: Count
}): JSX.Element {
  const play = records.data.length > 0 && (
    <button type="button" class="btn btn-plain with-script" data-slideshow>
      <Icon name="play-fill" /> Slideshow
    </button>
  )
  return (
    <ListFrame state={state} offers={offers} page="/gallery" tools={play}>
      {records.data.length === 0 && <NoRecords state={state} isPastEnd={count.total > 0} page="/gallery" />}
      <ul class="gallery">
        {records.data.flatMap(({ title, url, images }) =>
          images.map((image) => (
            <li>
              <a href={image.url} data-lightbox={title} data-turbo="false">
                <img src={image.thumbnail} alt={`Enlarge: ${title}`} loading="lazy" />
              </a>
              <a class="d-block text-truncate" href={url}>
                {title}
              </a>
            </li>
          )),
        )}
      </ul>
      <Pager records={records} count={count} />
    </ListFrame>
  )
}
