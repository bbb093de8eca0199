import { CorvelError } from '../../support/index.js'

type Weights = readonly [red: number, green: number, blue: number]

/** `average` is (0.92126 R + 0.97152 G + 0.90722 B) / 3, rounded down. Without either, grey is perceptual. */
export type GrayscaleOptions = { readonly preset?: 'perceptual' | 'average' } | { readonly weights: Weights }

export type GreyOf = (red: number, green: number, blue: number) => number

/** Gives nothing for perceptual grey, which sharp makes itself. */
export function greyFormula(options: GrayscaleOptions): GreyOf | undefined {
  if ('weights' in options) {
    const { weights } = options
    if (!Array.isArray(weights) || weights.length !== 3 || !weights.every(Number.isFinite))
      throw invalid('weights are three numbers: red, green and blue.')
    return (red, green, blue) =>
      Math.max(0, Math.min(255, Math.round(weights[0] * red + weights[1] * green + weights[2] * blue)))
  }
  if (options.preset === undefined || options.preset === 'perceptual') return undefined
  if (options.preset !== 'average')
    throw invalid(`There is no preset "${options.preset}". Use "perceptual" or "average".`)
  // In whole numbers, since a float just under a whole value would be rounded down to the one before.
  return (red, green, blue) => Math.floor((92_126 * red + 97_152 * green + 90_722 * blue) / 300_000)
}

export function invalid(message: string): CorvelError {
  return new CorvelError('E_INVALID_IMAGE_OPTION', message)
}
