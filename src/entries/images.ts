export {
  type GrayscaleOptions,
  type ImageFormat,
  type ImageInfo,
  ImageOpener,
  type ImageOptions,
  type ImageSource,
  Images,
  image,
  type Picture,
} from '../services/images/index.js'
