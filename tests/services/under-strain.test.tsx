import { once } from 'node:events'
import { join } from 'node:path'
import { Cache, DB, Hits, job, Mail, Notifications, notification, Options, Queue, route, Storage } from 'corvel'
import { image } from 'corvel/images'
import { fakeMail, swap } from 'corvel/testing'
import sharp from 'sharp'
import { expect, it } from 'vitest'
import { range } from '../database/people.js'
import { codeOf, eachEngine, gate, scratchFolder } from '../support/engines.js'
import { boot, within } from './helpers.js'

eachEngine('a service in a transaction', (engine) => {
  it('finds its tables while transactions hold every connection', async () => {
    await within({ database: engine.db }, () => Options.update('ready', true))
    const read = () => DB.transaction(() => Options.get('ready'))
    expect(await within({ database: engine.db }, () => Promise.all(range(20, read)))).toEqual(range(20, () => true))
  })

  it('loses no hits to a rollback', async () => {
    const app = await boot({ database: engine.db, routes: [route.get('/', () => Hits.record('home'))] })
    const headers = { 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64; rv:120.0) Gecko/20100101 Firefox/120.0' }
    await app.fetch(new Request('http://localhost/', { headers }))
    await app.run(async () => {
      await expect(DB.transaction(() => Hits.flush().then(() => Promise.reject(new Error('undone'))))).rejects.toThrow(
        'undone',
      )
      await Hits.flush()
      expect((await Hits.count('home')).visits).toBe(1)
    })
  })
})

it('keeps a lock while the cache fills, and a value that was set during a computation', () =>
  within({ cache: { maxCharacters: 5000 } }, async () => {
    await Cache.lock('one', async () => {
      for (const n of range(10, String)) await Cache.set(n, 'x'.repeat(900))
      expect(await codeOf(() => Cache.lock('one', () => {}, { waitSeconds: 0 }))).toBe('E_LOCK_TIMEOUT')
    })
    await Cache.remember('key', {}, () => Cache.set('key', 'newer').then(() => 'older'))
    expect(await Cache.get('key')).toBe('newer')
  }))

it('tells a job to stop when the grace period is over', async () => {
  const started = gate()
  let reason: string
  const long = job('long', async (_, { signal }) => {
    started.open()
    await once(signal, 'abort')
    reason = signal.reason.code
  })
  const app = await boot({ database: 'sqlite::memory:', queue: { jobs: [long], graceSeconds: 0.05 } })
  await app.work()
  await app.run(() => Queue.dispatch(long, undefined))
  await started.opened
  await app.close()
  await expect.poll(() => reason).toBe('E_JOB_STOPPED')
})

it("keeps a mail's cells apart and its headings as written, in the text part", async () => {
  const mail = fakeMail()
  const html = [
    <h1>Code aB3</h1>,
    <table>
      <tr>
        <th>Tea</th>
        <td>2</td>
        <td>15.00</td>
      </tr>
    </table>,
  ]
  await swap(Mail, mail, () => Mail.send({ to: 'a@example.com', subject: 'Order', html }))
  expect(mail.sent[0].text).toMatch(/Code aB3\s+Tea +2 +15\.00/)
})

it('skips a channel that gives null or false', async () => {
  const sent = []
  await within({ notifications: { channels: { sms: (text) => sent.push(text) } } }, async () => {
    const kind = notification('note', { mail: () => null, sms: (text) => text })
    for (const text of [false, null, 'hello']) await Notifications.send(kind, text, {})
  })
  expect(sent).toEqual(['hello'])
})

it('stores on a local disk with whole links and clear refusals', () =>
  within({ storage: scratchFolder(), url: 'https://example.com' }, async () => {
    await Storage.put('a', 'text')
    expect(await Storage.temporaryUrl('a')).toMatch(/^https:\/\/example.com\/corvel\/files\/a\?/)
    expect(await codeOf(() => Storage.put('a/b', 'text'))).toBe('E_INVALID_FILE_NAME')
    expect((await Storage.putUpload(new Blob(['BMI,age\n22,30']), { accept: ['image/*', 'text/*'] })).type).toBe(
      'text/plain',
    )
  }))

it('refuses an image that it could only get wrong', async () => {
  const wide = image(
    await sharp({ create: { width: 17_000, height: 4, channels: 3, background: 'red' } })
      .png()
      .toBuffer(),
  )
  const folder = scratchFolder()
  expect(await codeOf(() => wide.convert('webp').toBuffer())).toBe('E_IMAGE_TOO_LARGE')
  for (const attempt of [
    () => wide.convert('png').toFile(join(folder, 'a.jpg')),
    () => wide.toFile(join(folder, 'a.avif')),
    async () => wide.thumbnail(4).resize({ width: 2 }),
  ])
    expect(await codeOf(attempt)).toBe('E_INVALID_IMAGE_OPTION')
})
