import { facade } from '../../container/index.js'
import { type ImageSource, Picture } from './picture.js'

export type { GrayscaleOptions } from './grey.js'
export type { ImageFormat, ImageInfo, ImageSource, Picture } from './picture.js'

export interface ImageOptions {
  /** All frames together. Default 120 million, which is more than a phone's camera gives. */
  readonly maxPixels?: number
}

/**
 * Opens a JPEG, PNG, GIF or WebP. It needs no app.
 *
 * @example
 * await image('photo.jpg').thumbnail(200).grayscale().convert('webp').toBuffer()
 */
export function image(source: ImageSource, { maxPixels = 120_000_000 }: ImageOptions = {}): Picture {
  return new Picture({ source, maxPixels })
}

export class ImageOpener {
  open(source: ImageSource, options?: ImageOptions): Picture {
    return image(source, options)
  }
}

/** `image()`, in a form that a test can swap. */
export const Images: ImageOpener = facade(ImageOpener)

const ONE_PIXEL = 'R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7'

/** Notes each source in `opened`, and works on one transparent pixel in its place. For `swap(Images, …)`. */
export function fakeImages(): ImageOpener & { readonly opened: ImageSource[] } {
  const opened: ImageSource[] = []
  return {
    opened,
    open(source) {
      opened.push(source)
      return image(Buffer.from(ONE_PIXEL, 'base64'))
    },
  }
}
