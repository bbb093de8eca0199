import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { apiReport } from './api/report.js'
import { root } from './fingerprint.js'

const folder = join(root, 'api')
const report = await apiReport()
rmSync(folder, { recursive: true, force: true })
mkdirSync(folder)
for (const [name, text] of Object.entries(report)) writeFileSync(join(folder, name), text)
