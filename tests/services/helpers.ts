import { expect } from 'vitest'
import { boot } from '../support/apps.js'

export { boot }

export const within = async (config, work) => {
  const app = await boot(config)
  return app.run(() => work(app))
}

export const eventually = (read, timeout = 30_000) => expect.poll(read, { timeout, interval: 25 })

/** One of each kind of value that must come back as it went in. */
export const VALUES = [
  ...['', '007', '7', 'true', 'null', 'nul \0, é and 😀', 'x'.repeat(100_000)],
  ...[7, 0, -1.5, 1e21, Number.NaN, Number.POSITIVE_INFINITY, true, false, null, 2n ** 70n],
  ...[[], ['date', '2026-01-01'], [1, [2n, null]], {}, { at: new Date(5), list: [{ a: '1' }] }],
  ...[new Date('2026-03-01T12:00:00.123Z'), Buffer.from([0, 255]), JSON.parse('{"__proto__":{"a":1}}')],
]
