import type { JSX } from '../../view/index.js'

export const CHART_TYPES = ['line', 'stacked', 'pie', 'donut'] as const
export type ChartType = (typeof CHART_TYPES)[number]

export interface ChartData {
  readonly labels: readonly string[]
  /** Each has one value for each label. A pie or a donut shows the first. */
  readonly series: readonly { readonly label: string; readonly values: readonly number[] }[]
  /** A line under the chart. */
  readonly note?: string | undefined
}

export interface ChartProps {
  readonly type: ChartType
  readonly data: ChartData
  /** Makes it live: it asks `url` for new data, as JSON, this often. */
  readonly refresh?: { readonly url: string; readonly seconds: number } | undefined
}

/** A chart in the theme's colours. Screen readers, and browsers without JavaScript, get its figures as a table. */
export function Chart({ type, data, refresh }: ChartProps): JSX.Element {
  if (data.labels.length === 0 && !refresh) return <p class="muted text-center my-5">There is nothing to chart yet.</p>
  return (
    <div data-widget="chart" data-chart={JSON.stringify({ type, data, refresh })}>
      <div class="chart with-script" aria-hidden="true">
        <canvas />
      </div>
      <div class="chart-figures">
        <table class="table table-sm mb-0">
          <tr>
            <td />
            {data.series.map(({ label }) => (
              <th scope="col">{label}</th>
            ))}
          </tr>
          {data.labels.map((label, index) => (
            <tr>
              <th scope="row">{label}</th>
              {data.series.map(({ values }) => (
                <td>{values[index]?.toLocaleString('en')}</td>
              ))}
            </tr>
          ))}
        </table>
      </div>
      {data.note && <p class="muted small mt-2 mb-0">{data.note}</p>}
    </div>
  )
}
