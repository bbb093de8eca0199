const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?(\.\d+)?)? ?(?:Z|([+-]\d\d)(?::?(\d\d))?)?$/i

/** Reads a timestamp as the engines write it. One with no zone is UTC. */
export function parseInstant(text: string): Date | undefined {
  const match = INSTANT.exec(text)
  if (!match) return undefined
  const [, day = '', time = '00:00', seconds = ':00', fraction = '', zoneHours, zoneMinutes = '00'] = match
  if (!isCalendarDate(day)) return undefined
  const date = new Date(`${day}T${time}${seconds}${fraction}${zoneHours ? `${zoneHours}:${zoneMinutes}` : 'Z'}`)
  return Number.isNaN(date.getTime()) ? undefined : date
}

/**
 * UTC in the form of SQL's own `current_timestamp`. SQLite compares timestamps as text, so a whole second
 * is written with no fraction: it then equals what other programs have stored.
 */
export function formatInstant(date: Date): string {
  return date
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '')
}

/** Whether the text is `YYYY-MM-DD`, and names a day that exists. */
export function isCalendarDate(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false
  // Date moves 30 February on into March rather than refusing it.
  return new Date(text).getUTCDate() === Number(text.slice(8))
}

/** A timestamp's text in the form that `formatInstant` gives. Unlike a Date, it keeps any digits past the millisecond. */
export function toUtcText(text: string): string | undefined {
  const date = parseInstant(text)
  const fine = /\.\d{3}\d*[1-9]/.exec(text)?.[0]
  return date && (fine ? formatInstant(date).replace(/(\.\d+)?$/, fine) : formatInstant(date))
}
