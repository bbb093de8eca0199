/** How many significant digits survive in a double, which is how SQLite keeps decimals. */
export const DOUBLE_DIGITS = 15

/** A decimal number, with no leading zeros in `whole` and no trailing zeros in `fraction`. */
export interface Decimal {
  readonly negative: boolean
  readonly whole: string
  readonly fraction: string
}

export function parseDecimal(value: unknown): Decimal | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return undefined
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(String(value))
  if (!match) return undefined
  const [, sign, whole = '', fraction = '', exponent = '0'] = match
  const point = whole.length + Number(exponent)
  const digits = ('0'.repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, '0')
  const split = Math.max(0, point)
  return {
    negative: sign === '-' && /[1-9]/.test(digits),
    whole: digits.slice(0, split).replace(/^0+/, ''),
    fraction: withoutTrailingZeros(digits.slice(split)),
  }
}

/** Writes a decimal with at least `scale` places. It pads, and never rounds. */
export function formatDecimal({ negative, whole, fraction }: Decimal, scale = 0): string {
  const places = fraction.padEnd(scale, '0')
  return `${negative ? '-' : ''}${whole || '0'}${places && `.${places}`}`
}

export function significantDigits({ whole, fraction }: Decimal): number {
  return (whole + fraction).replace(/^0+/, '').length
}

function withoutTrailingZeros(digits: string): string {
  let end = digits.length
  while (digits[end - 1] === '0') end--
  return digits.slice(0, end)
}
