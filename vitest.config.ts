import { defineConfig } from 'vitest/config'

// These start many processes, wait for leases or drive a browser. `npm test` leaves them to `npm run test:long`.
const LONG = [
  'tests/faults/*.test.ts',
  'tests/admin/{*-browser,chinook-writing,odd-values}.test.ts',
  'tests/cli/{app,pull}.test.ts',
  'tests/docs/tutorial.test.ts',
  'tests/examples/conduit.test.ts',
  'tests/package.test.ts',
  'tests/services/{many-processes,queue}.test.ts',
]

export default defineConfig({
  esbuild: { jsx: 'automatic', jsxImportSource: 'corvel', target: 'es2022' },
  test: {
    projects: [
      { extends: true, test: { name: 'quick', include: ['tests/**/*.test.{ts,tsx}'], exclude: LONG } },
      { extends: true, test: { name: 'long', include: LONG } },
    ],
    globalSetup: 'tests/support/report-skips.ts',
    // Tests import the built package by its name, and Node loads it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
    // Most of the time goes in waiting for a database's disk, so more workers than cores still pay.
    maxWorkers: 3,
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
})
