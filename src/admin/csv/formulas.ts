// A spreadsheet runs a cell that starts with one of these. An apostrophe before it keeps it text.
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r\n])/
const NUMBER = /^-[\d.]+(e[+-]?\d+)?$/

/** Text that had apostrophes there already gets one more, so that `unguarded()` always gives back what went in. */
export function guarded(text: string, isNumber = false): string {
  return FORMULA.test(text) && !(isNumber && NUMBER.test(text)) ? `'${text}` : text
}

export function unguarded(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text
}
