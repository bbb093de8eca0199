// npm runs this after an install, before a pack, and for each `npx corvel` in a checkout.
import { writeFileSync } from 'node:fs'
import { fingerprint, isCurrent, stamps } from './fingerprint.js'

const command = process.env.npm_command

if (command !== 'exec' || !isCurrent(stamps.build)) await import('./build.js')

// So that `npm start` and `npm test` do not install it all again.
if (command === 'install' || command === 'ci') writeFileSync(stamps.install.file, fingerprint(stamps.install.inputs))
