// npm runs this after an install, and before a pack.
import { writeFileSync } from 'node:fs'
import './build.js'
import { fingerprint, stamps } from './fingerprint.js'

// So that `npm start` and `npm test` do not install it all again.
if (['install', 'ci'].includes(process.env.npm_command))
  writeFileSync(stamps.install.file, fingerprint(stamps.install.inputs))
