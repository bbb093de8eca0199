import { needs } from './environment.js'

export default function setUp(project) {
  // Each project inherits this, and once is enough.
  if (!project.isRootProject()) return
  const missing = needs.filter(({ isThere }) => !isThere)
  if (missing.length > 0 && process.env.CORVEL_TEST_ALL) {
    throw new Error(`CORVEL_TEST_ALL is set, but these are missing: ${missing.map(({ what }) => what).join(', ')}.`)
  }
  return () => {
    for (const { what, how } of missing) console.log(`Skipped the tests that need ${what}: ${how}.`)
    if (process.env.npm_lifecycle_event === 'test') console.log('Left out the long tests: npm run test:long runs them.')
  }
}
