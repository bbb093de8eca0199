import type { Children, JSX } from '../../view/index.js'
import { Icon } from './icon.js'

/** Lays boxes out in twelve columns, and stacks them on a narrow screen. With a `name`, the visitor can arrange them. */
export function Grid({ name, children }: { readonly name?: string; readonly children?: Children }): JSX.Element {
  if (name === undefined) return <div class="boxes">{children}</div>
  return (
    <div data-widget="arrange" data-name={name}>
      <div class="boxes">{children}</div>
      <button type="button" class="btn btn-plain btn-sm mt-3" data-reset hidden>
        <Icon name="arrow-counterclockwise" /> Reset the layout
      </button>
    </div>
  )
}

export type Span = 3 | 4 | 6 | 8 | 12

export interface BoxProps {
  readonly title: string
  /** How many of the grid's twelve columns it takes. Default 6. */
  readonly span?: Span | undefined
  readonly children?: Children
}

export function Box({ title, span = 6, children }: BoxProps): JSX.Element {
  const tool = (
    name: string,
    label: string,
    icon: 'grip-vertical' | 'chevron-down' | 'x-lg',
    tip = label,
  ): JSX.Element => (
    <button type="button" class="icon-button" data-tool={name} aria-label={`${label} ${title}`} data-tip={tip}>
      <Icon name={icon} />
    </button>
  )
  return (
    <section class={`box panel span-${span}`} data-box={title} aria-label={title}>
      <div class="panel-head">
        <h2>{title}</h2>
        <div class="box-tools">
          {tool('move', 'Move', 'grip-vertical', 'Drag, or use the arrow keys')}
          {tool('collapse', 'Collapse', 'chevron-down')}
          {tool('close', 'Close', 'x-lg')}
        </div>
      </div>
      <div class="box-body">{children}</div>
    </section>
  )
}

export interface StatProps {
  readonly label: string
  readonly value: number | bigint | string
  readonly hint?: string | undefined
  readonly url?: string | undefined
}

/** A tile with one figure. */
export function Stat({ label, value, hint, url }: StatProps): JSX.Element {
  return (
    <div class="stat panel" data-box={label}>
      <div class="stat-label text-truncate">
        {url ? (
          <a class="stretched-link" href={url}>
            {label}
          </a>
        ) : (
          label
        )}
      </div>
      <div class="stat-value">{typeof value === 'string' ? value : value.toLocaleString('en')}</div>
      {hint && <div class="muted small">{hint}</div>}
      <div class="box-tools">
        <button type="button" class="icon-button" data-tool="move" aria-label={`Move ${label}`}>
          <Icon name="grip-vertical" />
        </button>
        <button type="button" class="icon-button" data-tool="close" aria-label={`Close ${label}`}>
          <Icon name="x-lg" />
        </button>
      </div>
    </div>
  )
}
