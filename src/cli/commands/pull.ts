import { join } from 'node:path'
import { defineCommand } from 'citty'
import { discoverResources } from '../../admin/index.js'
import { connect } from '../../database/index.js'
import { misuse, suggestion } from '../dispatch.js'
import { type NewFile, OVERWRITE, sourcesIn, writeFiles } from '../files.js'
import { draftModels } from '../pull/drafts.js'
import { sourceOf } from '../pull/source.js'
import { working } from '../terminal.js'

const MARK = '// Written by corvel pull. With this line gone, pull --force leaves the file alone.'

export const pullCommand = defineCommand({
  meta: { name: 'pull', description: 'Write models, with their relations, for an existing database' },
  args: {
    url: { type: 'positional', required: true, description: 'postgres://…, mysql://…, or the path of a SQLite file' },
    out: { type: 'string', default: 'src/models', description: 'The folder to write them in' },
    except: { type: 'string', description: 'Tables to leave out, with commas between them' },
    force: OVERWRITE,
  },

  async run({ args: { url, out, except, force } }) {
    const db = connect(url, { readOnly: true })
    const found = await working('Reading the schema', () => discoverResources(db)).finally(() => db.close())
    const names = found.map(({ table }) => String(table?.name))
    const unwanted = except?.split(',') ?? []
    const stray = unwanted.find((name) => !names.includes(name))
    if (stray !== undefined) throw misuse(`There is no table "${stray}".${suggestion(stray, names)}`)

    const drafts = draftModels(
      found.filter(({ table }) => table && !table.name.startsWith('corvel_') && !unwanted.includes(table.name)),
    )
    if (drafts.length === 0) return console.log('There are no tables to write models for.')
    const others = sourcesIn(out).flatMap(({ path, text }) => (text.startsWith(MARK) ? [] : path))
    const files = drafts.map((draft): NewFile => {
      const path = join(out, `${draft.file}.ts`)
      const whyKept = others.includes(path) ? 'which is your own. Delete it to have it pulled.' : undefined
      return { path, text: `${MARK}\n${sourceOf(draft)}`, isListed: true, whyKept }
    })
    writeFiles(files, force)
  },
})
