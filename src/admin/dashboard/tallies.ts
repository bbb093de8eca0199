import { groupBy } from '../../support/index.js'
import type { Grant } from '../access/grant.js'
import { DAY_MS } from '../calendar/dates.js'
import type { ChartData } from '../components/chart.js'
import { Choices } from '../pickers/choices.js'
import { rowsOf } from '../records/find.js'
import { columnOf } from '../records/matching.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import { display } from '../values/display.js'

// Charts that nobody asked for must be cheap on any table, so they go by its latest rows.
const SAMPLE = 5000
const MAX_SLICES = 6
const MIN_DAYS = 14

/** How many records have each value of a field. */
export async function shares(grant: Grant, field: Field): Promise<ChartData> {
  const { rows, note } = await sampleOf(grant, [field])
  const groups = await largestGroups(grant, field, rows)
  return {
    labels: groups.map(([label]) => label),
    series: [{ label: grant.resource.label, values: groups.map(([, members]) => members.length) }],
    note,
  }
}

/** How many records there are in each period, or the sum of their `amount`, for each `category`. */
export async function overTime(
  grant: Grant,
  date: Field,
  { amount, category }: { amount?: Field | undefined; category?: Field },
): Promise<ChartData> {
  const { rows, note } = await sampleOf(grant, [date, amount ?? [], category ?? []].flat())
  const dayOf = (row: Row): string => row.text(date).slice(0, 10)
  const dated = rows.filter((row) => /^\d{4}-\d\d-\d\d$/.test(dayOf(row)) && !Number.isNaN(Date.parse(dayOf(row))))
  const labels = periodsOf(dated.map(dayOf).sort(), category ? 24 : 72)
  const groups = category
    ? await largestGroups(grant, category, dated)
    : [[amount?.label ?? grant.resource.label, dated] as const]
  const series = groups.map(([label, members]) => {
    const byPeriod = groupBy(members, (row) => dayOf(row).slice(0, labels[0]?.length))
    const total = (within: readonly Row[] = []): number =>
      within.reduce((sum, row) => sum + (amount ? Number(row.get(amount)) || 0 : 1), 0)
    return { label, values: labels.map((period) => Number(total(byPeriod.get(period)).toPrecision(12))) }
  })
  return { labels, series, note }
}

async function sampleOf(grant: Grant, fields: readonly Field[]): Promise<{ rows: Row[]; note: string | undefined }> {
  const { resource } = grant
  const latest = resource.key.reduce(
    (query, field) => query.orderBy(columnOf(resource, field), 'desc'),
    grant.query().unordered(),
  )
  const rows = await rowsOf(
    grant,
    latest.select(...(fields.map(({ column }) => column.key) as never[])).limit(SAMPLE + 1) as never,
  )
  return {
    rows: rows.slice(0, SAMPLE),
    note: rows.length > SAMPLE ? `From the last ${SAMPLE.toLocaleString('en')} records.` : undefined,
  }
}

/** The commonest values by name, and then all the others together. */
async function largestGroups(
  grant: Grant,
  field: Field,
  rows: readonly Row[],
): Promise<(readonly [label: string, members: Row[]])[]> {
  const groups = [...groupBy(rows, (row) => row.text(field))].sort(([, left], [, right]) => right.length - left.length)
  const rest = groups
    .splice(groups.length > MAX_SLICES + 1 ? MAX_SLICES : groups.length)
    .flatMap(([, members]) => members)
  const names = await Choices.for(grant, field)?.having(groups.map(([text]) => text))
  const named = groups.map(([text, members]) => {
    const label =
      text === '' ? 'None' : (names?.find(({ value }) => value === text)?.text ?? display(members[0].get(field)))
    return [label, members] as const
  })
  return rest.length > 0 ? [...named, ['Others', rest]] : named
}

/** The days, or else the months or the years, from the first day to the last. There are `most` at most. */
function periodsOf(days: readonly string[], most: number): string[] {
  const [first, last] = [days[0], days.at(-1)]
  if (!first || !last) return []
  const span = (Date.parse(last) - Date.parse(first)) / DAY_MS
  const length = span < most ? 'YYYY-MM-DD'.length : span / 31 < most - 2 ? 'YYYY-MM'.length : 'YYYY'.length
  const periods = [last.slice(0, length)]
  // The day before a period starts is in the period before.
  while (
    periods.length < most &&
    (String(periods[0]) > first.slice(0, length) || (span < most && periods.length < MIN_DAYS))
  )
    periods.unshift(new Date(Date.parse(String(periods[0])) - DAY_MS).toISOString().slice(0, length))
  return periods
}
