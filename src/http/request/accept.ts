interface Rank {
  readonly quality: number
  /** 2 for the type itself, 1 for `type/*`, 0 for anything. */
  readonly precision: number
  readonly position: number
}

const UNWANTED: Rank = { quality: 0, precision: -1, position: 0 }

/** Which of JSON and HTML an `Accept` header ranks higher. A wildcard alone prefers neither. */
export function preferenceOf(accept: string | undefined): 'json' | 'html' | undefined {
  if (!accept) return undefined
  const ranges = accept.toLowerCase().split(',')
  const json = rankOf(ranges, 'application', (subtype) => subtype === 'json' || subtype.endsWith('+json'))
  const html = rankOf(ranges, 'text', (subtype) => subtype === 'html')
  if (json.quality === 0 && html.quality === 0) return undefined
  const lead = json.quality - html.quality || json.precision - html.precision || html.position - json.position
  return lead === 0 ? undefined : lead > 0 ? 'json' : 'html'
}

/** The most precise range that matches decides, as RFC 9110 has it. */
function rankOf(ranges: readonly string[], type: string, isSubtype: (subtype: string) => boolean): Rank {
  let best = UNWANTED
  for (const [position, range] of ranges.entries()) {
    const [name = '', ...parameters] = range.split(';').map((part) => part.trim())
    const [main, subtype = ''] = name.split('/')
    const precision = main === '*' ? 0 : main !== type ? -1 : subtype === '*' ? 1 : isSubtype(subtype) ? 2 : -1
    if (precision <= best.precision) continue
    const quality = Number(parameters.find((parameter) => parameter.startsWith('q='))?.slice(2) ?? 1)
    best = { quality: quality >= 0 && quality <= 1 ? quality : 1, precision, position }
  }
  return best
}
