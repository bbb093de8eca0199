import { execFile } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { timed } from '../figures.js'
import { inRounds, report } from '../rounds.js'
import { corvelProject } from './corvel.js'
import { honoProject } from './hono.js'

const MODELS = 100
const root = fileURLToPath(new URL('../..', import.meta.url))

/** Each project is written where it finds its packages: Corvel by its own name, and the peers in this folder's. */
function write(folder, files) {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, target: 'es2023', module: 'nodenext' }
  const tsconfig = JSON.stringify({ compilerOptions: { ...compilerOptions, types: ['node'] } })
  for (const [name, text] of Object.entries({ ...files, 'tsconfig.json': tsconfig })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
  return folder
}

const check = (folder) =>
  promisify(execFile)(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--project', folder])

/** A check fails unless the project compiles, and each project has a wrong call for every model that must not. */
export async function compareTypes() {
  const projects = {
    Corvel: write(join(root, 'storage/bench-types'), corvelProject(MODELS)),
    'Drizzle + Hono': write(join(root, 'bench/storage/types'), honoProject(MODELS)),
  }
  try {
    const rounds = await inRounds(5, projects, (folder) => timed(() => check(folder)))
    report(`Type-checking ${MODELS} models and ${MODELS * 5} routes`, 'ms', rounds)
  } finally {
    for (const folder of Object.values(projects)) rmSync(folder, { recursive: true })
  }
}
