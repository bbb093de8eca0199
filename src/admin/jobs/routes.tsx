import { inject } from '../../container/index.js'
import { Database } from '../../database/index.js'
import { type Context, Form, HttpError, type Reply, type Routes, route, view } from '../../http/index.js'
import { type FailedJob, Queue } from '../../services/queue/index.js'
import { now } from '../../support/index.js'
import { htmlOnly, type JSX } from '../../view/index.js'
import { Access } from '../access/access.js'
import { Moment } from '../audit/timeline.js'
import { Empty } from '../components/empty.js'
import { Icon } from '../components/icon.js'
import { JOBS } from '../paths.js'
import { done } from '../replies.js'
import { AdminPage } from '../shell/admin-page.js'
import { counted, display } from '../values/display.js'

const SHOWN = 100

export const jobRoutes: Routes = [
  route.get('/', async (context) =>
    view(JobsPage, {
      jobs: await Queue.failed({ limit: SHOWN }),
      waiting: await Queue.size(),
      canChange: htmlOnly(!Access.of(context).isReadOnly),
    }),
  ),
  route.post('/:id/retry', (context) => settle(context, 'retry', 'The job will run again.')),
  route.delete('/:id', (context) => settle(context, 'forget', 'The job was discarded.')),
]

async function settle(
  context: Pick<Context, 'params' | 'request'>,
  verb: 'retry' | 'forget',
  message: string,
): Promise<Reply> {
  const { site, user } = Access.of(context)
  const { id = '' } = context.params

  await site.trail().recording(inject.optional(Database), async (record) => {
    if (!(await Queue[verb](id))) throw new HttpError(404, 'There is no such failed job.')
    record({
      at: now(),
      actor: user,
      action: verb === 'retry' ? 'restore' : 'delete',
      resource: JOBS,
      record: `job ${id}`,
      note: null,
      changes: [],
    })
  })
  return done(context.request, JOBS, message)
}

function JobsPage({
  jobs,
  waiting,
  canChange,
}: {
  jobs: readonly FailedJob[]
  waiting: number
  canChange: boolean
}): JSX.Element {
  return (
    <AdminPage
      title="Failed jobs"
      subtitle={`${counted(waiting, 'job')} waiting or running.${jobs.length === SHOWN ? ` These are the last ${SHOWN} that failed.` : ''}`}
    >
      <div class="panel">
        {jobs.length === 0 && <Empty icon="check-lg" title="No job has failed." />}
        <ul class="jobs">
          {jobs.map(({ id, name, error, payload, failedAt }) => (
            <li>
              <div class="min-w-0 flex-grow-1">
                <b>{name}</b> <Moment at={failedAt} />
                <p class="field-error text-break my-1">{error.replace(/\n.*/s, '')}</p>
                <details>
                  <summary class="muted small">Details</summary>
                  <pre class="code mt-2">{[display(payload), error].join('\n\n')}</pre>
                </details>
              </div>
              {canChange && (
                <div class="buttons">
                  <Form action={`${JOBS}/${encodeURIComponent(id)}/retry`}>
                    <button type="submit" class="btn btn-plain btn-sm">
                      <Icon name="arrow-counterclockwise" /> Retry
                    </button>
                  </Form>
                  <Form
                    action={`${JOBS}/${encodeURIComponent(id)}`}
                    method="delete"
                    data-turbo-confirm={`Discard this ${name} job for good?`}
                  >
                    <button type="submit" class="btn btn-plain btn-sm is-danger">
                      <Icon name="trash3" /> Discard
                    </button>
                  </Form>
                </div>
              )}
            </li>
          ))}
        </ul>
      </div>
    </AdminPage>
  )
}
