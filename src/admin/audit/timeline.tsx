import { now, truncate } from '../../support/index.js'
import type { JSX } from '../../view/index.js'
import { display } from '../values/display.js'
import type { Activity, Feed } from './feed.js'
import type { Entry } from './trail.js'

const VALUE_LENGTH = 300

const VERBS: Readonly<Record<Entry['action'], string>> = {
  create: 'created',
  update: 'changed',
  move: 'gave another key to',
  delete: 'deleted',
  trash: 'trashed',
  restore: 'restored',
  link: 'added links to',
  unlink: 'removed links from',
  run: 'ran an action on',
}

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const

interface TimelineProps {
  readonly feed: Feed
  readonly isOfOneRecord?: boolean
  /** Leaves out the values and the other pages. */
  readonly isBrief?: boolean
}

export function Timeline({ feed: { data, links }, isOfOneRecord, isBrief }: TimelineProps): JSX.Element {
  return (
    <>
      <ol class="timeline">
        {data.map((entry) => (
          <li data-action={entry.action}>
            <div class="d-flex justify-content-between gap-3">
              <span class="text-break">
                <b>{entry.actor}</b> {VERBS[entry.action]}{' '}
                {isOfOneRecord ? (
                  'it'
                ) : (
                  <>
                    {entry.url ? <a href={entry.url}>{entry.title}</a> : entry.title}{' '}
                    <span class="muted">in {entry.place}</span>
                  </>
                )}
                {entry.note && <span class="muted"> · {entry.note}</span>}
              </span>
              <Moment at={entry.at} />
            </div>
            {!isBrief && entry.changes.length > 0 && <Changes entry={entry} />}
          </li>
        ))}
      </ol>
      {!isBrief && (links.first || links.next) && (
        <nav class="panel-foot" aria-label="Pages of changes">
          {links.first ? <a href={links.first}>Latest</a> : <span />}
          {links.next && <a href={links.next}>Older</a>}
        </nav>
      )}
    </>
  )
}

export function Moment({ at }: { at: Date }): JSX.Element {
  const seconds = (now().getTime() - at.getTime()) / 1000
  const [unit, size] = UNITS.find(([, size]) => seconds >= size) ?? []
  return (
    <time class="muted small text-nowrap" datetime={at.toISOString()} data-tip={`${display(at)} UTC`}>
      {unit && size ? new Intl.RelativeTimeFormat('en').format(-Math.floor(seconds / size), unit) : 'just now'}
    </time>
  )
}

function Changes({ entry: { action, changes } }: { entry: Activity }): JSX.Element {
  const shown = (value: unknown): string =>
    value === null
      ? 'NULL'
      : truncate(
          action.endsWith('link')
            ? [value]
                .flat()
                .map((key) => `#${key}`)
                .join(', ')
            : display(value),
          VALUE_LENGTH,
        )
  const isEdit = action === 'update' || action === 'run'
  const list = (
    <dl class="changes">
      {changes.map((change) => (
        <>
          <dt>{change.label}</dt>
          <dd>
            {'to' in change ? (
              <>
                {(isEdit || change.from !== null) && <del>{shown(change.from)}</del>}{' '}
                {(isEdit || change.to !== null) && <ins>{shown(change.to)}</ins>}
              </>
            ) : (
              <span class="muted">Its value is not recorded.</span>
            )}
          </dd>
        </>
      ))}
    </dl>
  )
  return action === 'create' || action === 'delete' ? (
    <details>
      <summary class="muted small">Values</summary>
      {list}
    </details>
  ) : (
    list
  )
}
