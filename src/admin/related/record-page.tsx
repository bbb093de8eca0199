import type { JSX } from '../../view/index.js'
import { actionUrl, type Permitted } from '../actions/action.js'
import type { Feed } from '../audit/feed.js'
import { Timeline } from '../audit/timeline.js'
import { LinkButton } from '../components/link-button.js'
import { Value } from '../components/value.js'
import type { Row } from '../records/row.js'
import { AdminPage } from '../shell/admin-page.js'
import { type Panel, RelatedPanel } from './related-panel.js'

const WIDE_LENGTH = 80

interface RecordProps {
  readonly record: Row
  readonly permitted: Permitted
  readonly panels: readonly Panel[]
  readonly history: Feed | undefined
}

export function RecordPage({ record, permitted, panels, history }: RecordProps): JSX.Element {
  const { resource, fields } = record.grant
  const actions = (
    <>
      {permitted.actions.map((action) => (
        <LinkButton
          href={actionUrl(action, record, action.isBuiltIn ? undefined : record.url())}
          icon={action.icon}
          label={action.label}
          look={action.isDangerous ? 'danger' : 'plain'}
          opens="dialog"
        />
      ))}
      <LinkButton href={permitted.canEdit && record.url('/edit')} icon="pencil" label="Edit" look="primary" />
    </>
  )
  return (
    <AdminPage
      title={record.title}
      subtitle={record.isTrashed && 'This record is in the trash.'}
      trail={[resource]}
      actions={actions}
    >
      <dl class="panel facts">
        {fields.map((field) => (
          <div
            class={
              field.input === 'markdown' ||
              field.type === 'json' ||
              (!field.isFile && record.text(field).length > WIDE_LENGTH)
                ? 'is-wide'
                : undefined
            }
          >
            <dt>{field.label}</dt>
            <dd>
              <Value row={record} field={field} />
            </dd>
          </div>
        ))}
      </dl>
      {panels.map((panel) => (
        <RelatedPanel panel={panel} here={record.grant.access.context.request.url} />
      ))}
      {history && (history.data.length > 0 || history.links.first) && (
        <section class="panel mt-4" aria-label="History">
          <div class="panel-head">
            <h2>History</h2>
          </div>
          <Timeline feed={history} isOfOneRecord />
        </section>
      )}
    </AdminPage>
  )
}
