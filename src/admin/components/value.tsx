import { truncate } from '../../support/index.js'
import { type JSX, Markdown } from '../../view/index.js'
import { attachmentsOf } from '../files/attachments.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import { display } from '../values/display.js'
import { Icon } from './icon.js'

const CELL_LENGTH = 80
const CELL_FILES = 3

interface ValueProps {
  readonly row: Row
  readonly field: Field
  /** It is in a table's cell, and so on one line. */
  readonly isBrief?: boolean
}

/** One value. A foreign key is the name of what it refers to, and a link to that. */
export function Value({ row, field, isBrief = false }: ValueProps): JSX.Element {
  const value = row.get(field)
  if (value === null) return <span class="null">NULL</span>
  const parent = row.parents.get(field)
  if (parent) return <a href={parent.url()}>{parent.title}</a>
  if (field.isFile && attachmentsOf(row, field).length > 0) return <Files row={row} field={field} isBrief={isBrief} />
  if (field.input === 'stars' && starsOf(field).includes(value as number))
    return <Stars value={value as number} among={starsOf(field)} />
  if (typeof value === 'boolean' && field.type !== 'json')
    return <span class={value ? 'tag is-yes' : 'tag'}>{display(value)}</span>
  if (field.type === 'enum') return <span class="tag">{display(value)}</span>
  const text = field.type === 'json' && isBrief ? row.text(field) : display(value)
  if (value instanceof Date) return <time datetime={value.toISOString()}>{isBrief ? text : `${text} UTC`}</time>
  if (isBrief) return <>{truncate(text, CELL_LENGTH)}</>
  if (field.input === 'markdown')
    return (
      <div class="prose">
        <Markdown text={text} />
      </div>
    )
  return field.type === 'json' ? <pre class="code">{text}</pre> : <span class="pre-wrap">{text}</span>
}

/** The ratings that can be given: from 1 to the column's `max()`, or to 5. */
export function starsOf({ column }: Field): number[] {
  return Array.from({ length: Math.min(Number(column.max ?? 5), 10) }, (_, index) => index + 1)
}

function Stars({ value, among }: { value: number; among: readonly number[] }): JSX.Element {
  return (
    <span class="stars" role="img" aria-label={`${value} of ${among.length}`}>
      {among.map((star) => (
        <span class={star <= value ? 'is-lit' : undefined}>
          <Icon name="star-fill" />
        </span>
      ))}
    </span>
  )
}

function Files({ row, field, isBrief }: ValueProps): JSX.Element {
  const files = attachmentsOf(row, field)
  const value = row.get(field)
  return (
    <span class={isBrief ? 'files is-brief' : 'files'}>
      {files.slice(0, isBrief ? CELL_FILES : undefined).map(({ url, thumbnail }, index) => (
        <a href={url} data-turbo="false" data-lightbox={thumbnail ? row.title : undefined}>
          {thumbnail ? (
            <img src={thumbnail} alt={`${field.label} ${index + 1} of ${row.title}`} loading="lazy" />
          ) : (
            <>
              <Icon name="paperclip" /> {Buffer.isBuffer(value) ? display(value) : `File ${index + 1}`}
            </>
          )}
        </a>
      ))}
      {isBrief && files.length > CELL_FILES && <span class="muted">+{files.length - CELL_FILES}</span>}
    </span>
  )
}
