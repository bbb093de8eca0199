import { getOrInsert } from '../../support/index.js'
import { type Answers, Doubt } from './choices.js'

type Order = NonNullable<Answers['dateOrder']>

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt']
const TIME =
  /(?:T|,?\s+(?:at\s+)?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?([+-]\d\d(?::?\d\d)?)?$/i
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i
const IN_FIGURES = /^(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/
/** The spellings that are never in doubt. */
const CERTAIN = [
  /^(?<year>\d{4})([/.-])(?<month>\d{1,2})\2(?<day>\d{1,2})$/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<year>\d{4})年(?<month>\d{1,2})月(?<day>\d{1,2})日$/,
  /^(?<day>\d{1,2})(?:st|nd|rd|th|\.)?[ /-]?(?:of |de )?(?<month>\p{L}+)\.?,?[ /-]?(?:de )?(?<year>\d{4}|\d\d)$/iu,
  /^(?<month>\p{L}+)\.?[ /-](?<day>\d{1,2})(?:st|nd|rd|th)?,?[ /-](?<year>\d{4}|\d\d)$/iu,
]

const monthsByName = new Map<string, number>()

/** The order that a date in figures shows, by a day past the twelfth. */
export function orderIn(text: string): Order | undefined {
  const [, first, , second] = IN_FIGURES.exec(text.replace(TIME, '')) ?? []
  return Number(first) > 12 ? 'dmy' : Number(second) > 12 ? 'mdy' : undefined
}

/** A day or an instant in ISO 8601. What is neither is given back, for the model to refuse. */
export function readDate(text: string, isDay: boolean, { dateOrder, century }: Answers): string | Doubt {
  if (/^\d{5}([.,]\d+)?$/.test(text))
    return new Doubt(`${text} is a spreadsheet's own number for a date. Format the column as a date, and save again.`)
  const parts = partsOf(text.replace(TIME, '').replace(WEEKDAY, ''), dateOrder)
  if (!parts || parts instanceof Doubt) return parts ?? text
  const { year = '', month = '', day = '' } = parts
  if (year.length === 2 && !century) return new Doubt(`The year of ${text} has only two digits.`, 'century')
  const fullYear = year.length > 2 ? year : Number(century) + ((Number(year) + 2000 - Number(century)) % 100)
  const date = `${fullYear}-${padded(/^\d/.test(month) ? month : monthNamed(month))}-${padded(day)}`

  const [, hour = '0', minute = '00', second = '00', fraction, half, zone = 'Z'] = TIME.exec(text) ?? []
  if (half && Number(hour) > 12) return text
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour
  const time = `${padded(hours)}:${minute}:${second}${fraction ? `.${fraction}` : ''}`
  // A spreadsheet may write midnight after a day. Any other time would be lost.
  return isDay && !/[1-9]/.test(time) ? date : `${date}T${time}${zone}`
}

function partsOf(text: string, given: Order | undefined): Record<string, string | undefined> | Doubt | undefined {
  const [, first, separator, second, year] = IN_FIGURES.exec(text) ?? []
  if (first === undefined) return CERTAIN.map((pattern) => pattern.exec(text)?.groups).find(Boolean)
  // Where dates have dots, the day comes first.
  const order = given ?? orderIn(text) ?? (separator === '.' || Number(first) === Number(second) ? 'dmy' : undefined)
  if (!order) return new Doubt(`${text} could have the day first, or the month.`, 'dateOrder')
  return order === 'dmy' ? { day: first, month: second, year } : { day: second, month: first, year }
}

function monthNamed(name: string): number {
  if (monthsByName.size === 0) {
    for (const language of LANGUAGES) {
      for (const month of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' })
        for (let index = 0; index < 12; index++)
          getOrInsert(
            monthsByName,
            format.format(Date.UTC(2000, index)).toLowerCase().replace('.', ''),
            () => index + 1,
          )
      }
    }
  }
  return monthsByName.get(name.toLowerCase()) ?? 0
}

function padded(number: string | number): string {
  return String(number).padStart(2, '0')
}
