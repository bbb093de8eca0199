import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { route, Storage } from 'corvel'
import { fakeStorage, swap, withClock } from 'corvel/testing'
import sharp from 'sharp'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { asJson, serve } from '../support/apps.js'
import { codeOf, failureOf, scratchFolder } from '../support/engines.js'
import { startScript } from '../support/processes.js'
import { boot, within } from './helpers.js'

const png = await sharp({ create: { width: 2, height: 2, channels: 3, background: 'red' } })
  .png()
  .toBuffer()
const ODD_NAME = 'a b/é 100%25 #1?+&.txt'

async function startS3() {
  const source = `
    import S3rver from 's3rver'
    const options = { address: '127.0.0.1', port: 0, silent: true, directory: ${JSON.stringify(scratchFolder())}, configureBuckets: [{ name: 'files' }] }
    console.log((await new S3rver(options).run()).port)`
  return `s3://S3RVER:S3RVER@files/app?endpoint=http://127.0.0.1:${await startScript(source).printed(/\d+(?=\n)/)}`
}

function behavesAsADisk(run) {
  it('writes, replaces, reads and deletes', () =>
    run(async () => {
      const large = Buffer.alloc(300_000, 'large')
      for (const [content, bytes] of [
        ['é', 'é'],
        ['', ''],
        [png, png],
        [new Uint8Array([9, 1, 2]).subarray(1), [1, 2]],
        [new Blob([large]), large],
      ]) {
        await Storage.put(ODD_NAME, content)
        expect((await Storage.get(ODD_NAME)).equals(Buffer.from(bytes))).toBe(true)
      }
      expect([
        await Storage.has(ODD_NAME),
        await Storage.has('a b'),
        await text(await Storage.stream(ODD_NAME)),
      ]).toEqual([true, false, String(large)])
      await Storage.delete(ODD_NAME)
      await Storage.delete(ODD_NAME)
      expect([
        await Storage.has(ODD_NAME),
        await codeOf(Storage.get(ODD_NAME)),
        await codeOf(Storage.put('a', {})),
      ]).toEqual([false, 'E_FILE_NOT_FOUND', 'E_INVALID_VALUE'])
    }))

  it('refuses a name that could leave the disk', () =>
    run(async () => {
      for (const name of [
        '../a',
        'a/../../b',
        '/a',
        'a//b',
        'a/',
        '..\\a',
        'C:a',
        'a\0',
        '.hidden',
        '',
        'x'.repeat(256),
        undefined,
      ])
        for (const method of ['put', 'get', 'has', 'delete', 'temporaryUrl'])
          expect(
            await codeOf(method === 'put' ? Storage.put(name, 'x') : Storage[method](name)),
            `${method} ${name}`,
          ).toBe('E_INVALID_FILE_NAME')
      expect(await codeOf(Storage.putUpload(new Blob([png]), { accept: ['image/*'], folder: '..' }))).toBe(
        'E_INVALID_FILE_NAME',
      )
    }))

  it('takes an upload by its content, whatever it is called', () =>
    run(async () => {
      const stored = await Storage.putUpload(new File([png], 'notes.html', { type: 'text/html' }), {
        accept: ['image/*'],
        folder: 'avatars',
      })
      expect(stored).toEqual({
        name: expect.stringMatching(/^avatars\/[\w-]{36}\.png$/),
        type: 'image/png',
        size: png.length,
      })
      expect(await Storage.get(stored.name)).toEqual(png)
      for (const content of ['<p>A page</p>', '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg"/>', '']) {
        const error = await failureOf(
          Storage.putUpload(new File([content], 'a.png', { type: 'image/png' }), {
            accept: ['image/*'],
            field: 'avatar',
          }),
        )
        expect(error.errors).toEqual({ avatar: ['Avatar must be of the type "image/*".'] })
      }
    }))
}

function servesFiles(placeOf) {
  it('stores a posted file, and gives links that serve what a file is and never a page', async () => {
    const upload = route.post('/', { body: z.object({ file: z.file() }) }, ({ body }) =>
      Storage.putUpload(body.file, { accept: ['image/png'] }),
    )
    const { app, url, request } = await serve({ storage: await placeOf(), routes: [upload] })
    const body = new FormData()
    body.set('file', new File([png], 'a.txt'))
    const { name } = await (await request('/', { method: 'POST', body, ...asJson })).json()
    const read = async (file) => {
      const reply = await fetch(new URL(await app.run(() => Storage.temporaryUrl(file)), url))
      return [reply.status, reply.headers.get('content-type').split(';')[0], Buffer.from(await reply.arrayBuffer())]
    }
    expect(await read(name)).toEqual([200, 'image/png', png])
    await app.run(() => Storage.put(`${ODD_NAME}.html`, '<p>A page</p>'))
    expect(await read(`${ODD_NAME}.html`)).toEqual([200, 'text/plain', Buffer.from('<p>A page</p>')])
    expect((await read('missing'))[0]).toBe(404)
    for (const expiresInSeconds of [0, Number.NaN, Number.POSITIVE_INFINITY])
      expect(await codeOf(app.run(() => Storage.temporaryUrl(name, { expiresInSeconds })))).toBe('E_INVALID_VALUE')
  })
}

describe('a local disk', () => {
  const placeOf = () => join(scratchFolder(), 'not/made/yet')
  behavesAsADisk((work) => within({ storage: placeOf() }, work))
  servesFiles(placeOf)

  it('refuses a link that has expired, or is for another file', () =>
    within({ storage: placeOf() }, (app) =>
      withClock('2026-03-01', async (clock) => {
        for (const name of ['one.txt', 'two.txt']) await Storage.put(name, name)
        const link = await Storage.temporaryUrl('one.txt', { expiresInSeconds: 60 })
        const status = async (path) => {
          const reply = await app.fetch(new Request(new URL(path, 'http://localhost')))
          return reply.text().then(() => reply.status)
        }
        expect([
          await status(link),
          await status(link.replace('one.txt', 'two.txt')),
          await status(link.split('?')[0]),
        ]).toEqual([200, 403, 403])
        clock.advance(60_000)
        expect(await status(link)).toBe(403)
      }),
    ))

  it('follows no symbolic link out of its folder', async () => {
    const [root, outside] = [scratchFolder(), scratchFolder()]
    writeFileSync(join(outside, 'secret'), 'secret')
    mkdirSync(join(root, 'in'))
    symlinkSync(outside, join(root, 'in/out'))
    await within({ storage: root }, async () => {
      const calls = [Storage.get('in/out/secret'), Storage.delete('in/out/secret'), Storage.put('in/out/new/file', 'x')]
      expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => 'E_INVALID_FILE_NAME'))
    })
    expect(readdirSync(outside)).toEqual(['secret'])
  })

  it('is a folder or an s3 URL', async () => {
    expect(await codeOf(boot({ storage: 'ftp://127.0.0.1/files' }))).toBe('E_INVALID_CONFIG')
  })
})

describe('S3', () => {
  behavesAsADisk(async (work) => within({ storage: await startS3() }, work))
  servesFiles(startS3)
})

describe('a fake disk', () => {
  behavesAsADisk((work) => within({}, () => swap(Storage, fakeStorage(), work)))

  it('serves its links', () =>
    within({}, (app) =>
      swap(Storage, fakeStorage(), async () => {
        await Storage.put('a.png', png)
        const reply = await app.fetch(new Request(new URL(await Storage.temporaryUrl('a.png'), 'http://localhost')))
        expect([reply.headers.get('content-type'), Buffer.from(await reply.arrayBuffer())]).toEqual(['image/png', png])
      }),
    ))
})
