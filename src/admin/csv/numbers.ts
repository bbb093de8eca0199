import { type Answers, Doubt } from './choices.js'

type Mark = NonNullable<Answers['decimal']>

const SPELLINGS: Readonly<Record<Mark, RegExp>> = {
  point: /^(\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.(\d*))?(e[+-]?\d+)?$/i,
  comma: /^(\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d*))?(e[+-]?\d+)?$/i,
}

/** The decimal mark that a number shows, unless it reads with either. */
export function markIn(text: string): Mark | undefined {
  const [point, comma] = [readWith(text, 'point'), readWith(text, 'comma')]
  return point === undefined ? (comma === undefined ? undefined : 'comma') : comma === undefined ? 'point' : undefined
}

/** A number in its plain spelling. What is no number is given back, for the model to refuse. */
export function readNumber(text: string, isWhole: boolean, mark: Mark | undefined): string | Doubt {
  const [point, comma] = [readWith(text, 'point'), readWith(text, 'comma')]
  if (isWhole && /\de\+?\d/i.test(text))
    return new Doubt(`A spreadsheet has shortened ${text}, and lost its last digits. Format the column as text.`)
  const readings = [
    ...new Set(
      mark && point !== undefined && comma !== undefined ? [mark === 'point' ? point : comma] : [point, comma],
    ),
  ]
    .filter((reading) => reading !== undefined)
    .map((reading) => (isWhole ? reading.replace(/\.0*$/, '') : reading))
  const possible = isWhole && readings.length > 1 ? readings.filter((reading) => !reading.includes('.')) : readings
  return possible.length > 1 ? new Doubt(`${text} could be ${point} or ${comma}.`, 'decimal') : (possible[0] ?? text)
}

function readWith(text: string, mark: Mark): string | undefined {
  const signed = text
    .replace(/^([-+(]?)\s*[$€£¥]\s*|\s*[$€£¥]$/g, '$1')
    .replace(/^\((.*)\)$|^(\d.*)-$/, '-$1$2')
    .replace(/^[−–]/, '-')
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '')
  const [, whole, fraction, exponent = ''] = SPELLINGS[mark].exec(signed.replace(/^[-+]/, '')) ?? []
  if (whole === undefined || whole + (fraction ?? '') === '') return undefined
  return `${signed.startsWith('-') ? '-' : ''}${whole.replace(/\D/g, '') || '0'}${fraction ? `.${fraction}` : ''}${exponent}`
}
