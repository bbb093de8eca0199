import { now, snakeCase } from '../../support/index.js'
import type { Access } from '../access/access.js'
import type { Grant } from '../access/grant.js'
import type { ChartData } from '../components/chart.js'
import { ACTIVITY } from '../paths.js'
import { countOf, countText } from '../records/counting.js'
import type { Field } from '../resources/field.js'
import { overTime, shares } from './tallies.js'
import type { Widget } from './widget.js'

const TILES = 12
const LIVE_MINUTES = 30
const MINUTE_MS = 60_000

/** A dashboard for a site that has none of its own: what the names and types of its columns suggest. */
export function widgetsFromSchema(access: Access): Widget[] {
  const { relations } = access.site
  const links = ({ resource }: Grant): number =>
    [...relations.to(resource), ...relations.to(resource), ...relations.from(resource)].filter(
      ({ from, to }) => from !== to,
    ).length
  // A view may take any time to read.
  const grants = access.grants
    .filter(({ resource }) => resource.definition.table?.kind !== 'view')
    .sort((left, right) => links(right) - links(left))
  const tiles = grants.slice(0, TILES).map((grant): Widget => {
    const value = async (): Promise<string> => countText(await countOf(grant, grant.query(), { isWhole: true }))
    return { type: 'stat', label: grant.resource.label, url: grant.resource.url, value }
  })

  const categories = ranked(grants, categoryRank)
  const [dated] = ranked(grants, dateRank)
  const stacked = dated && categories.find(([grant]) => grant === dated[0])
  const [donut, pie] = categories.filter((category) => category !== stacked || categories.length === 1)
  const named = ([grant, field]: Found): string =>
    `${grant.resource.label} by ${grant.referenceOf(field) ? field.label.replace(/(?<=.)(Id|ID|_id)$/, '') : field.label}`
  const boxes: Widget[] = []
  if (dated) {
    const [grant, date] = dated
    const amount = grant.fields.find(
      ({ type, name }) => (type === 'decimal' || type === 'float') && /total|amount|revenue/i.test(name),
    )
    boxes.push({
      type: 'line',
      label: `${named(dated)}${amount ? `: ${amount.label}` : ''}`,
      span: donut ? 8 : 12,
      data: () => overTime(grant, date, { amount }),
    })
  }
  if (donut)
    boxes.push({ type: 'donut', label: named(donut), span: dated ? 4 : pie ? 6 : 12, data: () => shares(...donut) })
  if (pie)
    boxes.push({ type: 'pie', label: named(pie), span: stacked ? 4 : dated ? 12 : 6, data: () => shares(...pie) })
  if (dated && stacked)
    boxes.push({
      type: 'stacked',
      label: `${named(stacked)}, over time`,
      span: pie ? 8 : 12,
      data: () => overTime(...dated, { category: stacked[1] }),
    })
  if (!access.isReadOnly && access.mayOpen(ACTIVITY))
    boxes.push(
      { type: 'activity', label: 'Recent activity' },
      { type: 'line', label: 'Changes each minute', refreshSeconds: 5, data: () => changesEachMinute(access) },
    )
  return [...tiles, ...boxes]
}

type Found = readonly [Grant, Field]

/** The fields that have a rank, the lowest first. */
function ranked(grants: readonly Grant[], rankOf: (field: Field, grant: Grant) => number | undefined): Found[] {
  return grants
    .flatMap((grant) =>
      grant.fields.map((field) => ({ found: [grant, field] as const, rank: rankOf(field, grant) ?? -1 })),
    )
    .filter(({ rank }) => rank >= 0)
    .sort((left, right) => left.rank - right.rank)
    .map(({ found }) => found)
}

function dateRank({ isDate, name, column }: Field): number | undefined {
  if (!isDate || /birth|delet|updat|modif|expir/i.test(name)) return undefined
  return Number(column.nullable) * 2 + Number(column.guarded === true)
}

function categoryRank(field: Field, grant: Grant): number | undefined {
  const name = snakeCase(field.name)
  if (field.type === 'enum') return 0
  if (field.type === 'boolean') return 2
  if (!(field.isText || grant.referenceOf(field)) || field.column.primary) return undefined
  if (/(^|_)(status|type|kind|category|genre|role|department)(_id)?$/.test(name)) return name.includes('type') ? 3 : 1
  return /(^|_)(country|region)(_id)?$/.test(name) ? 2 : undefined
}

async function changesEachMinute(access: Access): Promise<ChartData> {
  const first = (Math.floor(now().getTime() / MINUTE_MS) - LIVE_MINUTES + 1) * MINUTE_MS
  const whole = access.grants.filter(({ isPartial }) => !isPartial).map(({ resource }) => resource.name)
  const starts = Array.from({ length: LIVE_MINUTES }, (_, index) => new Date(first + index * MINUTE_MS))
  const values = await access.site.trail().countsBetween([...starts, new Date(first + LIVE_MINUTES * MINUTE_MS)], whole)
  return {
    labels: starts.map((start) => start.toISOString().slice(11, 16)),
    series: [{ label: 'Changes', values }],
    note: 'Live. Times are in UTC.',
  }
}
