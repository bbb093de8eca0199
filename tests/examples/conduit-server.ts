import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll } from 'vitest'
import { startNode } from '../support/processes.js'

export const ADDRESS = /http:\/\/127\.0\.0\.1:\d+(?=\n)/

export const startConduit = (storage, port = 0) =>
  startNode(['examples/conduit/dist/server.js'], { PORT: String(port), CONDUIT_STORAGE: storage })

/** Serves a new Conduit for a suite. */
export function useConduit() {
  const conduit = { url: '', password: '' }
  let server
  const storage = mkdtempSync(join(tmpdir(), 'corvel-test-'))
  beforeAll(async () => {
    server = startConduit(storage)
    Object.assign(conduit, { url: await server.printed(ADDRESS), password: await server.printed(/(?<=password )\S+/) })
  })
  afterAll(async () => {
    await server?.stop()
    rmSync(storage, { recursive: true, force: true })
  })
  return conduit
}
