import { type Routes, route, view } from '../../http/index.js'
import type { JSX } from '../../view/index.js'
import { Access } from '../access/access.js'
import { Empty } from '../components/empty.js'
import { AdminPage } from '../shell/admin-page.js'
import { type Feed, recentActivity } from './feed.js'
import { Timeline } from './timeline.js'

export const activityRoutes: Routes = [
  route.get('/', async (context) => view(ActivityPage, { entries: await recentActivity(Access.of(context), 30) })),
]

function ActivityPage({ entries }: { entries: Feed }): JSX.Element {
  return (
    <AdminPage title="Activity" subtitle="Who changed what in the admin, the latest first.">
      <div class="panel">
        {entries.data.length === 0 && <Empty icon="clock-history" title="There are no changes to show." />}
        <Timeline feed={entries} />
      </div>
    </AdminPage>
  )
}
