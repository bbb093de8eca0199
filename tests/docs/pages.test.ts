import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { root } from '../support/processes.js'
import { pages, textOf } from './pages.js'

const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

describe('the manual', () => {
  it.each(pages)('has no broken link in %s', (page) => {
    const broken = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor))
    })
    expect(broken.map(([link]) => link)).toEqual([])
  })

  it('has every page in the README', () => {
    expect(pages.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([])
  })

  it('lists the error codes that the source has, and no others', () => {
    const source = readdirSync(join(root, 'src'), { recursive: true })
      .filter((file) => /\.tsx?$/.test(file))
      .map((file) => readFileSync(join(root, 'src', file), 'utf8'))
    const rows = textOf('docs/error-codes.md').match(/^\|.*/gm)
    expect(new Set(rows.join().match(/E_[A-Z_]+/g))).toEqual(new Set(source.join().match(/(?<=')E_[A-Z_]+(?=')/g)))
  })
})
