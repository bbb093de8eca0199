import { readFile, writeFile } from 'node:fs/promises'
import { extname } from 'node:path'
import type { Metadata, Sharp } from 'sharp'
import { CorvelError, codeOf, listOf, messageOf } from '../../support/index.js'
import { type GrayscaleOptions, type GreyOf, greyFormula, invalid } from './grey.js'

const FORMATS = ['jpeg', 'png', 'gif', 'webp'] as const
const OTHER_FORMAT = /\.(avif|bmp|hei[cf]|ico|jxl|svg|tiff?)$/i
// The most that sharp writes for one frame.
const MAX_DELAY_MS = 65_535
export type ImageFormat = (typeof FORMATS)[number]

/** A file's path, its bytes, or an upload. */
export type ImageSource = string | Uint8Array | Blob

export interface ImageInfo {
  readonly format: ImageFormat
  /** As it is shown, after any EXIF orientation. */
  readonly width: number
  readonly height: number
  readonly hasAlpha: boolean
}

export interface Plan {
  readonly source: ImageSource
  readonly maxPixels: number
  readonly size?: { readonly width?: number; readonly height?: number; readonly fit: 'inside' | 'cover' }
  readonly grey?: GreyOf | 'perceptual'
  readonly format?: ImageFormat
  readonly quality?: number
}

/** An image and what is to be done to it. It is immutable, and nothing is read until a result is asked for. */
export class Picture {
  readonly #plan: Plan

  constructor(plan: Plan) {
    this.#plan = plan
  }

  grayscale(options: GrayscaleOptions = {}): Picture {
    return new Picture({ ...this.#plan, grey: greyFormula(options) ?? 'perceptual' })
  }

  /** Shrinks it to fit inside a box, keeping its shape. It never enlarges. */
  resize({ width, height }: { readonly width?: number; readonly height?: number }): Picture {
    return this.#sized({ width, height, fit: 'inside' })
  }

  /** Exactly this size, cut from the middle. */
  thumbnail(width: number, height: number = width): Picture {
    return this.#sized({ width, height, fit: 'cover' })
  }

  /** `quality` is from 1 to 100, for JPEG and WebP. JPEG has no alpha, so there transparency becomes white. */
  convert(format: ImageFormat, { quality }: { readonly quality?: number } = {}): Picture {
    if (!FORMATS.includes(format)) throw invalid(`The format is ${listOf(FORMATS, 'or')}, not "${format}".`)
    if (quality !== undefined && !(Number.isInteger(quality) && quality >= 1 && quality <= 100))
      throw invalid('quality is a whole number from 1 to 100.')
    return new Picture({ ...this.#plan, format, quality })
  }

  /** Of the source, before any change. */
  async info(): Promise<ImageInfo> {
    const { format, autoOrient, hasAlpha, pageHeight } = (await this.#open()).metadata
    return { format: format as ImageFormat, width: autoOrient.width, height: pageHeight ?? autoOrient.height, hasAlpha }
  }

  /** @throws `E_INVALID_IMAGE` (422) for what is damaged or is no image, and `E_IMAGE_TOO_LARGE` (413). */
  async toBuffer(): Promise<Buffer> {
    const { size, grey, quality } = this.#plan
    const { image: whole, metadata } = await this.#open()
    const format = this.#plan.format ?? (metadata.format as ImageFormat)
    const keepsFrames = format === 'gif' || format === 'webp'
    const frames = keepsFrames ? (metadata.pages ?? 1) : 1
    // A thumbnail can be larger than its source, in every frame.
    if (size?.fit === 'cover' && Number(size.width) * Number(size.height) * frames > this.#plan.maxPixels)
      throw tooLarge(this.#plan.maxPixels)
    try {
      let image = whole(keepsFrames).autoOrient()
      if (size) image = image.resize({ ...size, withoutEnlargement: size.fit === 'inside' })
      if (format === 'jpeg') image = image.flatten({ background: 'white' })
      if (grey) image = grey === 'perceptual' ? image.grayscale() : await withGrey(image, grey, frames)
      const delay = metadata.delay?.map((ms) => Math.min(ms, MAX_DELAY_MS))
      const timing = keepsFrames && delay ? { delay, loop: metadata.loop } : {}
      const lossy = { quality: quality ?? 90 }
      // A GIF would keep the palette that it came with, or that of an earlier frame, which may lack these greys.
      const settings = { jpeg: lossy, webp: lossy, gif: { reuse: false, interPaletteMaxError: 0 }, png: {} }[format]
      return await image.toFormat(format, { ...settings, ...timing }).toBuffer()
    } catch (cause) {
      throw damaged(cause)
    }
  }

  /** Writes it in the format that the path's extension names, if it names one. An existing file is kept unless you say `overwrite`. */
  async toFile(path: string, { overwrite = false }: { readonly overwrite?: boolean } = {}): Promise<void> {
    const named = FORMATS.find((format) => format === extname(path).slice(1).toLowerCase().replace('jpg', 'jpeg'))
    const format = this.#plan.format ?? named
    if ((named && named !== format) || OTHER_FORMAT.test(path))
      throw invalid(`"${extname(path)}" is not the extension of ${format ?? listOf(FORMATS, 'or')}.`)
    const bytes = await new Picture({ ...this.#plan, format }).toBuffer()
    await writeFile(path, bytes, { flag: overwrite ? 'w' : 'wx' }).catch((cause) => {
      throw new CorvelError(
        codeOf(cause) === 'EEXIST' ? 'E_FILE_EXISTS' : 'E_FILE',
        codeOf(cause) === 'EEXIST' ? `"${path}" is there already.` : messageOf(cause),
        { cause },
      )
    })
  }

  #sized(size: NonNullable<Plan['size']>): Picture {
    if (this.#plan.size)
      throw invalid('An image takes one resize() or thumbnail(). For a second, open the result of the first.')
    const sides = [size.width, size.height].filter((side) => side !== undefined)
    if (sides.length === 0 || !sides.every((side) => Number.isInteger(side) && side > 0))
      throw invalid('A width or a height is a whole number above 0.')
    if (size.fit === 'cover' && Number(size.width) * Number(size.height) > this.#plan.maxPixels)
      throw tooLarge(this.#plan.maxPixels)
    return new Picture({ ...this.#plan, size })
  }

  async #open(): Promise<{ image: (animated: boolean) => Sharp; metadata: Metadata }> {
    const { default: sharp } = await import('sharp')
    const bytes = await bytesOf(this.#plan.source)
    // sharp reads many more formats, SVG among them, and none of those should be reached by an upload.
    if (!/^(\xff\xd8\xff|\x89PNG|GIF8|RIFF[\s\S]{4}WEBP)/.test(bytes.toString('latin1', 0, 12))) {
      throw new CorvelError('E_INVALID_IMAGE', 'This is not a JPEG, PNG, GIF or WebP image.', { status: 422 })
    }
    const image = (animated: boolean): Sharp => sharp(bytes, { animated, limitInputPixels: false })
    const metadata = await image(true)
      .metadata()
      .catch((cause) => Promise.reject(damaged(cause)))
    if (metadata.width * metadata.height > this.#plan.maxPixels) throw tooLarge(this.#plan.maxPixels)
    return { image, metadata }
  }
}

async function withGrey(image: Sharp, greyOf: GreyOf, frames: number): Promise<Sharp> {
  const { default: sharp } = await import('sharp')
  const { data, info } = await image.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true })
  for (let at = 0; at < data.length; at += info.channels) {
    const grey = greyOf(data[at] as number, data[at + 1] as number, data[at + 2] as number)
    data[at] = grey
    data[at + 1] = grey
    data[at + 2] = grey
  }
  return sharp(data, {
    limitInputPixels: false,
    raw: { width: info.width, height: info.height, channels: info.channels, pageHeight: info.height / frames },
  })
}

async function bytesOf(source: ImageSource): Promise<Buffer> {
  if (typeof source !== 'string')
    return Buffer.from(source instanceof Blob ? new Uint8Array(await source.arrayBuffer()) : source)
  return readFile(source).catch((cause) => {
    const reason =
      { ENOENT: 'There is no such file.', EISDIR: 'This is a folder, not an image.' }[codeOf(cause) ?? ''] ??
      messageOf(cause)
    throw new CorvelError('E_FILE', reason, { cause })
  })
}

function damaged(cause: unknown): CorvelError {
  if (/too large for the \w+ format/.test(messageOf(cause)))
    return new CorvelError('E_IMAGE_TOO_LARGE', 'The image is too wide or too tall for that format.', {
      status: 413,
      cause,
    })
  return new CorvelError('E_INVALID_IMAGE', 'The image is damaged, and cannot be read.', { status: 422, cause })
}

function tooLarge(maxPixels: number): CorvelError {
  return new CorvelError('E_IMAGE_TOO_LARGE', `The image has more than ${maxPixels.toLocaleString('en')} pixels.`, {
    status: 413,
  })
}
