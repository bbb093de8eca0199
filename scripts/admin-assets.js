import { createHash } from 'node:crypto'
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { buildSync, transformSync } from 'esbuild'
import { root } from './fingerprint.js'

const source = join(root, 'src/admin/browser')
const outdir = join(root, 'dist/admin/assets')
const installed = (path) => readFileSync(join(root, 'node_modules', path), 'utf8')
const built = (path) => import(pathToFileURL(join(root, 'dist/admin', path)).href)

/** Bundles all that the admin sends to a browser. The source must have been compiled. */
export async function buildAdminAssets() {
  mkdirSync(join(outdir, 'themes'), { recursive: true })
  const { metafile } = buildSync({
    absWorkingDir: root,
    entryPoints: { admin: join(source, 'admin.ts') },
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    metafile: true,
    legalComments: 'none',
  })
  buildSync({
    entryPoints: { admin: join(source, 'styles/admin.css') },
    outdir,
    bundle: true,
    minify: true,
    target: ['chrome111', 'safari17', 'firefox125'],
    legalComments: 'none',
  })
  copyFileSync(join(source, 'icon.svg'), join(outdir, 'icon.svg'))
  writeThemes((await built('shell/themes.js')).THEMES)
  writeIcons((await built('components/icon.js')).ICONS)
  const bundled = Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [])
  writeLicences([...bundled, 'node_modules/bootswatch', 'node_modules/bootstrap-icons'])
  compress()
}

function writeThemes(themes) {
  for (const theme of Object.keys(themes)) {
    const css = installed(
      theme === 'classic' ? 'bootstrap/dist/css/bootstrap.css' : `bootswatch/dist/${theme}/bootstrap.css`,
    )
    // Some themes would fetch their fonts from Google.
    const { code } = transformSync(css.replace(/^@import url\(.*$/gm, ''), {
      loader: 'css',
      minify: true,
      legalComments: 'none',
    })
    writeFileSync(join(outdir, `themes/${theme}.css`), code)
  }
}

function writeIcons(names) {
  const symbols = names.map((name) => {
    const shapes = installed(`bootstrap-icons/icons/${name}.svg`).replace(/<\/?svg[^>]*>|\n */g, '')
    return `<symbol id="${name}" viewBox="0 0 16 16">${shapes}</symbol>`
  })
  writeFileSync(join(outdir, 'icons.svg'), `<svg xmlns="http://www.w3.org/2000/svg">${symbols.join('')}</svg>`)
}

function writeLicences(folders) {
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license, author } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'))
    const file = readdirSync(join(root, folder)).find((each) => /licen[cs]e/i.test(each))
    const text = file
      ? readFileSync(join(root, folder, file), 'utf8')
      : `Copyright ${author?.name ?? author}. Released under the ${license} licence.`
    return `${name} ${version}\n\n${text.trim()}\n`
  })
  writeFileSync(join(outdir, 'licences.txt'), notices.join(`\n${'-'.repeat(80)}\n\n`))
}

function compress() {
  const hash = createHash('sha256')
  for (const name of readdirSync(outdir, { recursive: true })
    .filter((each) => each.includes('.'))
    .sort()) {
    const content = readFileSync(join(outdir, name))
    hash.update(content)
    writeFileSync(join(outdir, `${name}.gz`), gzipSync(content, { level: 9 }))
  }
  writeFileSync(join(outdir, 'version.txt'), hash.digest('hex').slice(0, 12))
}
