import {
  ArcElement,
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  DoughnutController,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PieController,
  PointElement,
  Tooltip,
} from 'chart.js'
import { call, type Mount, make, part } from './dom.js'

Chart.register(
  ArcElement,
  BarController,
  BarElement,
  CategoryScale,
  DoughnutController,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PieController,
  PointElement,
  Tooltip,
)

interface Data {
  readonly labels: string[]
  readonly series: readonly { readonly label: string; readonly values: number[] }[]
}

interface Options {
  readonly type: 'line' | 'stacked' | 'pie' | 'donut'
  readonly data: Data
  readonly refresh?: { readonly url: string; readonly seconds: number }
}

const KINDS = { line: 'line', stacked: 'bar', pie: 'pie', donut: 'doughnut' } as const
const COLOURS = 7

export const mount: Mount = (element, signal) => {
  const { type, data: first, refresh }: Options = JSON.parse(element.dataset.chart ?? '')
  let data = first
  const chart = new Chart(part<HTMLCanvasElement>(element, 'canvas'), configuration(element, type, data))
  const redraw = (): void => {
    const { data: shown, options } = configuration(element, type, data)
    Object.assign(chart, { data: shown, options }).update('none')
  }
  document.addEventListener('corvel:theme', redraw, { signal })

  const poll = async (url: string): Promise<void> => {
    if (document.hidden || !element.offsetParent) return
    // The next turn tries again.
    data = await call<Data>(url).catch(() => data)
    if (!signal.aborted) redraw()
  }
  const timer = refresh && setInterval(() => poll(refresh.url), refresh.seconds * 1000)
  signal.addEventListener('abort', () => {
    clearInterval(timer)
    chart.destroy()
  })
}

function configuration(element: HTMLElement, type: Options['type'], { labels, series }: Data): ChartConfiguration {
  // A canvas knows nothing of CSS variables, so an element works them out.
  const probe = element.appendChild(make('span'))
  const colour = (css: string): string => {
    probe.style.color = css
    return getComputedStyle(probe).color
  }
  const palette = Array.from({ length: COLOURS }, (_, index) => colour(`var(--series-${index + 1})`))
  const [text, line, surface, wash] = [
    'var(--muted)',
    'var(--line)',
    'var(--surface)',
    'color-mix(in srgb, var(--series-1) 14%, transparent)',
  ].map(colour)
  const font = { family: getComputedStyle(probe).fontFamily }
  probe.remove()

  const isRound = type === 'pie' || type === 'donut'
  const datasets = series.slice(0, isRound ? 1 : undefined).map(({ label, values }, index) => {
    const own = palette[index % COLOURS]
    if (isRound)
      return { label, data: values, backgroundColor: palette, borderColor: surface, hoverBackgroundColor: palette }
    if (type === 'stacked')
      return { label, data: values, backgroundColor: own, hoverBackgroundColor: own, maxBarThickness: 56 }
    const isAlone = series.length === 1
    return {
      label,
      data: values,
      borderColor: own,
      backgroundColor: isAlone ? wash : own,
      fill: isAlone,
      borderWidth: 2,
      pointRadius: labels.length > 12 ? 0 : 3,
      cubicInterpolationMode: 'monotone' as const,
    }
  })
  const stacked = type === 'stacked'
  const isWhole = series.every(({ values }) => values.every(Number.isInteger))
  const scales = {
    x: {
      stacked,
      grid: { display: false },
      border: { color: line },
      ticks: { color: text, font, maxRotation: 0, maxTicksLimit: 8, autoSkipPadding: 16 },
    },
    y: {
      stacked,
      beginAtZero: true,
      grid: { color: line },
      border: { display: false },
      ticks: { color: text, font, maxTicksLimit: 6, precision: isWhole ? 0 : undefined },
    },
  }
  const legend = {
    display: isRound || series.length > 1,
    position: 'bottom' as const,
    labels: { color: text, font, usePointStyle: true, boxHeight: 7, boxWidth: 7 },
  }
  return {
    type: KINDS[type],
    data: { labels, datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      plugins: { legend },
      ...(!isRound && { scales, interaction: { mode: 'index', intersect: false } }),
    },
  }
}
