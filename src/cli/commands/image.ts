import { format, parse } from 'node:path'
import { defineCommand } from 'citty'
import { type GrayscaleOptions, image } from '../../services/images/index.js'
import { codeOf, messageOf } from '../../support/index.js'
import { Progress } from '../progress.js'

const grayCommand = defineCommand({
  meta: { name: 'gray', description: 'Write a grey copy of each image beside it, as photo_gray.jpg' },
  args: {
    files: { type: 'positional', required: true, valueHint: 'files...', description: 'JPEG, PNG, GIF or WebP files' },
    preset: { type: 'string', default: 'perceptual', description: 'perceptual or average' },
    force: { type: 'boolean', description: 'Overwrite a copy that is there already' },
  },

  async run({ args: { _: files, preset, force } }) {
    const pictures = files.map((file) => ({ file, picture: image(file).grayscale({ preset } as GrayscaleOptions) }))
    const progress = new Progress(files.length, process.stderr)
    for (const { file, picture } of pictures) {
      const { dir, name, ext } = parse(file)
      const target = format({ dir, name: `${name}_gray`, ext })
      try {
        await picture.toFile(target, { overwrite: force })
        progress.step(() => console.log(target))
      } catch (error) {
        progress.step(() =>
          console.error(
            `corvel: ${file}: ${messageOf(error)}${codeOf(error) === 'E_FILE_EXISTS' ? ' Pass --force to overwrite it.' : ''}`,
          ),
        )
        process.exitCode = 1
      }
    }
  },
})

export const imageCommand = defineCommand({
  meta: { name: 'image', description: 'Change image files' },
  subCommands: { gray: grayCommand },
})
