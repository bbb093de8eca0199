import { HttpError, type Routes, route, view } from '../../http/index.js'
import { grantFor } from '../access/access.js'
import { permittedForEach } from '../actions/action.js'
import { Choices } from '../pickers/choices.js'
import { pageOf } from '../records/counting.js'
import { withParents } from '../records/find.js'
import { filterOffers } from './filters.js'
import { ListPage } from './list-page.js'
import { listQuery } from './query.js'
import { ListState } from './state.js'

export const listRoutes: Routes = [
  route.get('/data/:table', async (context) => {
    const { searchParams, wantsJson } = context.request
    const grant = grantFor(context)
    const state = new ListState(grant, searchParams)
    const { records, count } = await pageOf(grant, listQuery(state), {
      perPage: searchParams.get('perPage'),
      isWhole: !state.isNarrowed && !state.isTrash,
      isExact: searchParams.get('count') === 'exact',
    })
    if (wantsJson)
      return { records: records.map((row) => row.pick(state.chosen ?? grant.fields)), count, resource: grant }
    await withParents(grant, records.data, state.shown)
    return view(ListPage, {
      state,
      records,
      count,
      permitted: await permittedForEach(records.data),
      offers: await filterOffers(state),
    })
  }),

  route.get('/data/:table/choices', (context) => {
    const { searchParams } = context.request
    const grant = grantFor(context)
    const name = searchParams.get('column')
    const field = name === null ? undefined : grant.field(name)
    if (name !== null && !field) throw new HttpError(400, `"${grant.resource.name}" has no column "${name}".`)
    return new Choices(grant, field).page(searchParams.get('q')?.trim(), searchParams.get('page'))
  }),
]
