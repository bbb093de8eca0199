import { inject } from '../../container/index.js'
import { HttpError, type Routes, route, view } from '../../http/index.js'
import { Logger } from '../../support/index.js'
import type { Children, JSX } from '../../view/index.js'
import { Access } from '../access/access.js'
import { passes } from '../access/rule.js'
import { recentActivity } from '../audit/feed.js'
import { Timeline } from '../audit/timeline.js'
import { Box, Grid, Stat } from '../components/boxes.js'
import { Chart } from '../components/chart.js'
import { Empty } from '../components/empty.js'
import { Icon } from '../components/icon.js'
import { ACTIVITY, ROOT, withQuery } from '../paths.js'
import { AdminPage } from '../shell/admin-page.js'
import { widgetsFromSchema } from './from-schema.js'
import type { Widget } from './widget.js'

export const dashboardRoutes: Routes = [
  route.get('/', async (context) => {
    const access = Access.of(context)
    const widgets = await widgetsOf(access)
    if (context.request.wantsJson) {
      const { site, user, isReadOnly, grants } = access
      const listed = widgets.map((widget) => ({
        type: widget.type,
        label: widget.label,
        url: 'data' in widget || 'value' in widget ? urlOf(widget) : undefined,
      }))
      return { resources: grants, title: site.title, user, readOnly: isReadOnly, widgets: listed }
    }
    const [tiles, boxes]: [Children[], Children[]] = [[], []]
    for (const widget of widgets)
      (widget.type === 'stat' ? tiles : boxes).push(await drawn(widget, access).catch((error) => failed(widget, error)))
    return view(DashboardPage, { tiles, boxes, name: access.site.title })
  }),

  route.get('/widget', async (context) => {
    const access = Access.of(context)
    const widget = (await widgetsOf(access)).find(({ label }) => label === context.request.searchParams.get('label'))
    if (widget && 'data' in widget) return widget.data(access.context)
    if (widget && 'value' in widget) return { value: await widget.value(access.context) }
    throw new HttpError(404, 'The dashboard has no such figures.')
  }),
]

async function widgetsOf(access: Access): Promise<Widget[]> {
  const widgets: Widget[] = []
  for (const widget of access.site.options.dashboard ?? widgetsFromSchema(access))
    if ((widget.type !== 'activity' || access.mayOpen(ACTIVITY)) && (await passes(widget.can ?? true, access.context)))
      widgets.push(widget)
  return widgets
}

function urlOf({ label }: Widget): string {
  return withQuery(`${ROOT}/widget`, { label })
}

async function drawn(widget: Widget, access: Access): Promise<JSX.Element> {
  const { context } = access
  if (widget.type === 'stat')
    return <Stat label={widget.label} hint={widget.hint} url={widget.url} value={await widget.value(context)} />
  const boxed = (content: Children): JSX.Element => (
    <Box title={widget.label} span={widget.span}>
      {content}
    </Box>
  )
  if (widget.type === 'custom') return boxed(await widget.render(context))
  if (widget.type === 'activity') {
    const feed = await recentActivity(access, 6)
    return boxed(
      feed.data.length > 0 ? (
        <Timeline feed={feed} isBrief />
      ) : (
        <Empty icon="clock-history" title="Changes will show here." />
      ),
    )
  }
  const seconds = widget.refreshSeconds
  return boxed(
    <Chart
      type={widget.type}
      data={await widget.data(context)}
      refresh={seconds ? { url: urlOf(widget), seconds } : undefined}
    />,
  )
}

/** One widget's fault must not take the way in to the admin with it. */
function failed(widget: Widget, error: unknown): JSX.Element {
  inject(Logger).error(`The widget "${widget.label}" failed.`, { err: error })
  if (widget.type === 'stat') return <Stat label={widget.label} value="?" hint="This could not be loaded." />
  return (
    <Box title={widget.label} span={widget.span}>
      <Empty icon="exclamation-octagon" title="This could not be loaded. The log says why." />
    </Box>
  )
}

function DashboardPage({
  tiles,
  boxes,
  name,
}: {
  tiles: readonly Children[]
  boxes: readonly Children[]
  name: string
}): JSX.Element {
  const tour = (
    <button type="button" class="btn btn-plain with-script" data-tour>
      <Icon name="compass" /> Take the tour
    </button>
  )
  return (
    <AdminPage title="Dashboard" actions={tour}>
      {tiles.length > 0 && (
        <div class="tiles">
          <Grid name={`${name} tiles`}>{tiles}</Grid>
        </div>
      )}
      {tiles.length + boxes.length > 0 ? (
        <Grid name={name}>{boxes}</Grid>
      ) : (
        <div class="panel">
          <Empty title="There is nothing to show here." />
        </div>
      )}
    </AdminPage>
  )
}
