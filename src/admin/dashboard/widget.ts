import type { Context } from '../../http/index.js'
import { type Awaitable, listOf } from '../../support/index.js'
import type { Children } from '../../view/index.js'
import type { Rule } from '../access/rule.js'
import type { Span } from '../components/boxes.js'
import { CHART_TYPES, type ChartData, type ChartType } from '../components/chart.js'

interface Common {
  /** No two may have the same. */
  readonly label: string
  readonly can?: Rule
}

interface Boxed extends Common {
  /** How many of twelve columns it takes. Default 6. */
  readonly span?: Span
}

export interface ChartWidget extends Boxed {
  readonly type: ChartType
  data(context: Context): Awaitable<ChartData>
  /** Makes it live. */
  readonly refreshSeconds?: number
}

/** One thing on the dashboard. */
export type Widget =
  | ChartWidget
  | (Common & {
      readonly type: 'stat'
      value(context: Context): Awaitable<number | bigint | string>
      readonly hint?: string
      readonly url?: string
    })
  | (Boxed & { readonly type: 'activity' })
  | (Boxed & { readonly type: 'custom'; render(context: Context): Awaitable<Children> })

/** The function that each type needs. */
const NEEDS = new Map<string, string | undefined>([
  ...CHART_TYPES.map((type) => [type, 'data'] as const),
  ['stat', 'value'],
  ['activity', undefined],
  ['custom', 'render'],
])

export function* faultsOfWidgets(widgets: readonly Widget[]): Generator<string> {
  for (const [index, widget] of widgets.entries()) {
    const { type, label } = widget
    const needed = NEEDS.get(type)
    if (!label || widgets.findIndex((other) => other.label === label) < index)
      yield `widget ${index + 1} needs a label of its own.`
    if (!NEEDS.has(type)) yield `the widget "${label}" has the type "${type}". Use ${listOf(NEEDS.keys(), 'or')}.`
    if (needed && typeof Reflect.get(widget, needed) !== 'function')
      yield `the widget "${label}" needs a ${needed} function.`
    if ('refreshSeconds' in widget && !(Number(widget.refreshSeconds) >= 1))
      yield `the widget "${label}" needs a refreshSeconds of 1 or more.`
  }
}
