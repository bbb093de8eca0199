import { randomBytes } from 'node:crypto'
import { Redis } from 'ioredis'
import { onTestFinished } from 'vitest'
import { redisUrl } from './environment.js'

/** A name of the current test's own, and a URL that puts it before every key. Keys that have it go when the test ends. */
export function scratchRedis() {
  const name = `corvel-test-${randomBytes(8).toString('hex')}`
  onTestFinished(async () => {
    const client = new Redis(redisUrl)
    for await (const keys of client.scanStream({ match: `*${name}*`, count: 1000 }))
      if (keys.length > 0) await client.unlink(keys)
    client.disconnect()
  })
  const url = new URL(redisUrl)
  url.searchParams.set('keyPrefix', `${name}:`)
  return { name, url: url.href }
}
