import { HttpError } from '../../http/index.js'
import { listOf } from '../../support/index.js'

/** What a file cannot always say of itself: for each question, its answers and their words. */
export const QUESTIONS = {
  dateOrder: { label: 'Dates', answers: { dmy: 'Day first: 03/04 is 3 April', mdy: 'Month first: 03/04 is 4 March' } },
  century: {
    label: 'Years of two digits',
    answers: { '1930': '1930 to 2029, as spreadsheets do', '1900': '1900 to 1999', '2000': '2000 to 2099' },
  },
  decimal: { label: 'Numbers', answers: { point: 'Decimal point: 1,234.5', comma: 'Decimal comma: 1.234,5' } },
  unknown: { label: 'Unknown columns', answers: { ignore: 'Leave them out' } },
  encoding: {
    label: 'Encoding',
    answers: {
      'utf-8': 'UTF-8',
      'utf-16le': 'UTF-16',
      'utf-16be': 'UTF-16, big-endian',
      'windows-1252': 'Windows-1252 (Western)',
      'windows-1250': 'Windows-1250 (Central European)',
      'windows-1251': 'Windows-1251 (Cyrillic)',
      macintosh: 'Mac OS Roman',
      shift_jis: 'Shift JIS',
      gb18030: 'GB 18030',
    },
  },
} as const

export type Question = keyof typeof QUESTIONS

export type Answers = { readonly [Name in Question]?: keyof (typeof QUESTIONS)[Name]['answers'] }

/** What is wrong with a cell. With a `question`, it is only ambiguous. */
export class Doubt {
  readonly message: string
  readonly question: Question | undefined

  constructor(message: string, question?: Question) {
    this.message = question
      ? `${message} Choose with ${Object.keys(QUESTIONS[question].answers)
          .map((answer) => `${question}=${answer}`)
          .join(' or ')}.`
      : message
    this.question = question
  }
}

export function answersFrom(given: (name: Question) => string | undefined): Answers {
  const entries = (Object.keys(QUESTIONS) as Question[]).flatMap((name) => {
    const value = given(name)
    const known = Object.keys(QUESTIONS[name].answers)
    if (value && !known.includes(value)) throw new HttpError(400, `${name} is ${listOf(known, 'or')}.`)
    return value ? [[name, value]] : []
  })
  return Object.fromEntries(entries)
}

/** The one answer that some cells give, if they agree. */
export function agreed<Answer>(evidence: Iterable<Answer | undefined>): Answer | undefined {
  const [only, second] = [...new Set(evidence)].filter((answer) => answer !== undefined)
  return second === undefined ? only : undefined
}
