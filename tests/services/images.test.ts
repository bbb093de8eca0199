import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Images, image } from 'corvel/images'
import { fakeImages, swap } from 'corvel/testing'
import sharp from 'sharp'
import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { codeOf, scratchFolder } from '../support/engines.js'
import { corvel, startNode } from '../support/processes.js'
import { within } from './helpers.js'

const FORMATS = ['jpeg', 'png', 'gif', 'webp']
const row = (pixels) =>
  sharp(Buffer.from(pixels.flat()), { raw: { width: pixels.length, height: 1, channels: pixels[0].length } })
const filled = (background, width = 40, height = 20) => sharp({ create: { width, height, channels: 4, background } })
const noise = () =>
  sharp({ create: { width: 200, height: 200, channels: 3, noise: { type: 'gaussian', mean: 128, sigma: 50 } } })
const average = ([red, green, blue]) =>
  Number((92_126n * BigInt(red) + 97_152n * BigInt(green) + 90_722n * BigInt(blue)) / 300_000n)

async function pixelsOf(source) {
  const data = await sharp(source, { animated: true }).toColourspace('srgb').ensureAlpha().raw().toBuffer()
  return range(data.length / 4, (n) => [...data.subarray(n * 4 - 4, n * 4)])
}
async function shapeOf(picture) {
  const { format, width, height } = await sharp(await picture.toBuffer()).metadata()
  return `${format} ${width}x${height}`
}

describe('an image', () => {
  it('is made grey by the average preset exactly, keeping alpha', async () => {
    const pixels = [
      [255, 255, 255, 255],
      [0, 0, 0, 255],
      ...range(2000, (n) => [(n * 7) % 256, (n * 31) % 251, (n * 101) % 241, 1 + (n % 255)]),
    ]
    const grey = await pixelsOf(
      await image(await row(pixels).png().toBuffer())
        .grayscale({ preset: 'average' })
        .toBuffer(),
    )
    expect(grey[0]).toEqual([238, 238, 238, 255])
    expect(grey).toEqual(pixels.map((pixel) => [...range(3, () => average(pixel)), pixel[3]]))
  })

  it('is made grey by perception, or by weights', async () => {
    const picture = image(
      await row([
        [255, 0, 0],
        [0, 255, 0],
        [0, 0, 255],
      ])
        .png()
        .toBuffer(),
    )
    const greys = async (options) => (await pixelsOf(await picture.grayscale(options).toBuffer())).map(([grey]) => grey)
    expect(await greys()).toEqual([127, 220, 76])
    expect(await greys({ weights: [0.2, 2, -1] })).toEqual([51, 255, 0])
  })

  it.each(FORMATS)('as %s, keeps its format and alpha, and converts to the others', async (format) => {
    const source = await filled('red').extend({ right: 40, background: '#0000' }).toFormat(format).toBuffer()
    for (const preset of ['perceptual', 'average']) {
      const picture = image(source).grayscale({ preset })
      const pixels = await pixelsOf(await picture.toBuffer())
      expect([await shapeOf(picture), pixels[0][3], pixels.at(-1)[3]]).toEqual([
        `${format} 80x20`,
        255,
        format === 'jpeg' ? 255 : 0,
      ])
      expect(Math.max(...pixels[0].slice(0, 3)) - Math.min(...pixels[0].slice(0, 3))).toBeLessThan(3)
    }
    for (const other of FORMATS) expect(await shapeOf(image(new Blob([source])).convert(other))).toBe(`${other} 80x20`)
  })

  it('is made grey from grey, 16 bits and CMYK', async () => {
    for (const source of [
      filled('white').toColourspace('b-w').png(),
      filled('white').toColourspace('rgb16').png(),
      filled('white').toColourspace('cmyk').jpeg(),
    ]) {
      const [[grey]] = await pixelsOf(
        await image(await source.toBuffer())
          .grayscale({ preset: 'average' })
          .toBuffer(),
      )
      expect(Math.abs(grey - 238)).toBeLessThan(3)
    }
  })

  it('turns white where it was transparent, as a JPEG', async () => {
    expect(
      (
        await pixelsOf(
          await image(await filled('#0000').png().toBuffer())
            .convert('jpeg')
            .toBuffer(),
        )
      )[0],
    ).toEqual([255, 255, 255, 255])
  })

  it('is resized, and cut to a thumbnail, the way up that EXIF says', async () => {
    const picture = image(await filled('red').jpeg().withMetadata({ orientation: 6 }).toBuffer())
    expect(await picture.info()).toEqual({ format: 'jpeg', width: 20, height: 40, hasAlpha: false })
    const changed = [
      picture.grayscale({ preset: 'average' }),
      picture.resize({ width: 10 }),
      picture.resize({ width: 99, height: 99 }),
      picture.thumbnail(30, 8),
    ]
    expect(await Promise.all(changed.map(shapeOf))).toEqual(['jpeg 20x40', 'jpeg 10x20', 'jpeg 20x40', 'jpeg 30x8'])
    expect((await sharp(await picture.toBuffer()).metadata()).exif).toBeUndefined()
  })

  it.each(['gif', 'webp'])('keeps the frames and timing of an animated %s', async (format) => {
    const frames = await Promise.all(['red', 'lime', 'black'].map((colour) => filled(colour).png().toBuffer()))
    const source = await sharp(frames, { join: { animated: true } })
      .toFormat(format, { delay: [100, 200, 300] })
      .toBuffer()
    expect(await image(source).info()).toMatchObject({ width: 40, height: 20 })
    for (const preset of ['perceptual', 'average']) {
      const result = await image(source).thumbnail(10).grayscale({ preset }).toBuffer()
      expect(await sharp(result, { animated: true }).metadata()).toMatchObject({
        pages: 3,
        width: 10,
        pageHeight: 10,
        delay: [100, 200, 300],
      })
    }
    expect([
      await shapeOf(image(source).convert('png')),
      await codeOf(image(source, { maxPixels: 2399 }).toBuffer()),
    ]).toEqual(['png 40x20', 'E_IMAGE_TOO_LARGE'])
  })

  it('is refused when it is damaged, too large or of another kind', async () => {
    const halves = await Promise.all(
      FORMATS.map(async (format) =>
        noise()
          .toFormat(format)
          .toBuffer()
          .then((bytes) => bytes.subarray(0, bytes.length / 2)),
      ),
    )
    for (const [index, source] of [
      ...halves,
      Buffer.alloc(0),
      Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'),
    ].entries())
      expect(
        await image(source)
          .grayscale()
          .toBuffer()
          .then(
            () => 'read',
            ({ code }) => code,
          ),
        String(index),
      ).toBe('E_INVALID_IMAGE')
    const picture = image(await filled('red').png().toBuffer(), { maxPixels: 799 })
    expect([await codeOf(picture.toBuffer()), await codeOf(() => picture.thumbnail(100))]).toEqual([
      'E_IMAGE_TOO_LARGE',
      'E_IMAGE_TOO_LARGE',
    ])
    for (const change of [
      () => picture.resize({}),
      () => picture.thumbnail(0),
      () => picture.convert('tiff'),
      () => picture.grayscale({ weights: [1] }),
    ])
      expect(await codeOf(change)).toBe('E_INVALID_IMAGE_OPTION')
  })

  it('is opened through a facade, which a fake can stand in for', () =>
    within({}, async () => {
      const fake = fakeImages()
      expect([
        await swap(Images, fake, () => shapeOf(Images.open('photo.jpg').thumbnail(4).convert('png'))),
        fake.opened,
      ]).toEqual(['png 4x4', ['photo.jpg']])
      expect(await shapeOf(Images.open(await filled('red').png().toBuffer()))).toBe('png 40x20')
    }))
})

describe('corvel image gray', () => {
  const gray = (...words) => corvel(['image', 'gray', ...words]).ended
  async function photos(...names) {
    const folder = scratchFolder()
    for (const name of names) await filled('white').toFile(join(folder, name))
    return (name = '') => join(folder, name)
  }

  it('writes a copy beside the original, and overwrites only with --force', async () => {
    const at = await photos('a.b.png')
    const [original, copy] = [readFileSync(at('a.b.png')), at('a.b_gray.png')]
    expect(await gray(at('a.b.png'))).toEqual({ code: 0, stdout: `${copy}\n`, stderr: '' })
    expect(await gray('--preset', 'average', at('a.b.png'))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--force'),
    })
    expect((await pixelsOf(readFileSync(copy)))[0][0]).toBe(255)
    expect((await gray('--force', at('a.b.png'), '--preset', 'average')).code).toBe(0)
    expect([(await pixelsOf(readFileSync(copy)))[0][0], readFileSync(at('a.b.png'))]).toEqual([238, original])
  })

  it('gives a line for each file that it cannot do, and does the others', async () => {
    const at = await photos('a.jpg', 'z.webp')
    writeFileSync(at('damaged.jpg'), (await noise().jpeg().toBuffer()).subarray(0, 2000))
    const { code, stderr } = await gray(at('a.jpg'), at('missing.jpg'), at('damaged.jpg'), at(), at('z.webp'))
    expect([code, stderr.trimEnd().split('\n')]).toEqual([
      1,
      [
        `corvel: ${at('missing.jpg')}: There is no such file.`,
        `corvel: ${at('damaged.jpg')}: The image is damaged, and cannot be read.`,
        `corvel: ${at()}: This is a folder, not an image.`,
      ],
    ])
    expect(readdirSync(at()).filter((name) => name.includes('gray'))).toEqual(['a_gray.jpg', 'z_gray.webp'])
  })

  it('draws a progress bar on a terminal', async () => {
    const at = await photos('a.png', 'b.png')
    const { code, stderr } = await startNode([
      '--import',
      'data:text/javascript,process.stderr.isTTY=true',
      'bin/corvel.js',
      'image',
      'gray',
      at('a.png'),
      at('b.png'),
    ]).ended
    expect([code, stderr.match(/[█░]{30} \d\/2/g).map((bar) => bar.slice(-3))]).toEqual([0, ['0/2', '1/2']])
  })

  it('says what is wrong with its arguments', async () => {
    expect(await Promise.all([gray(), gray('a.png', '--preset', 'sepia')])).toMatchObject([
      { code: 1, stderr: expect.stringContaining('<files> is missing') },
      { code: 1, stderr: expect.stringContaining('no preset "sepia"') },
    ])
  })
})
