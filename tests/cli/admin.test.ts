import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { rawRequest, serve } from '../support/apps.js'
import { scratchFolder } from '../support/engines.js'
import { corvel, startAdmin } from '../support/processes.js'

async function expectOneLine(args, words) {
  const { code, stdout, stderr } = await corvel(args).ended
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' })
  expect(stderr).toMatch(/^corvel: [^\n]+\n$/)
  expect(stderr).toContain(words)
  return stderr
}

function emptyDatabase() {
  const file = join(scratchFolder(), 'empty.db')
  writeFileSync(file, '')
  return file
}

describe('corvel admin', () => {
  it('does not create a database at a mistyped path', async () => {
    const folder = scratchFolder()
    await expectOneLine(['admin', join(folder, 'typo.db')], 'There is no file at')
    await expectOneLine(['admin', `sqlite:${join(folder, 'deep/typo.db')}`], 'There is no file at')
    expect(readdirSync(folder)).toEqual([])
  })

  it('refuses what is no database', async () => {
    const folder = scratchFolder()
    writeFileSync(join(folder, 'notes.txt'), 'These are only some notes, though more than a header is long. '.repeat(5))
    await expectOneLine(['admin', join(folder, 'notes.txt')], 'is not a SQLite database')
    await expectOneLine(['admin', folder], 'is a folder')
  })

  it('refuses an unknown scheme, without repeating the password', async () => {
    expect(
      await expectOneLine(['admin', 'mongodb://me:hunter2@localhost/shop'], 'Unknown database scheme "mongodb:"'),
    ).not.toContain('hunter2')
  })

  it('refuses a port that is in use', async () => {
    const { port } = await serve({})
    await expectOneLine(['admin', emptyDatabase(), '--port', String(port)], `Port ${port} on 127.0.0.1 is in use`)
  })

  it.each([
    [['admin'], 'The <url> is missing'],
    [['admin', 'a.db', 'b.db'], 'Too many arguments'],
    [['admin', 'a.db', '--prot', '1'], 'There is no option --prot'],
    [['admin', 'a.db', '--port'], '--port needs a value'],
    [['amdin'], 'There is no command "amdin"'],
  ])('explains %j', expectOneLine)

  it('answers only to its own names, on any address', async () => {
    const admin = await startAdmin(emptyDatabase(), '--host', '0.0.0.0', '--allow-host', 'Admin.example, proxy')
    onTestFinished(() => admin.stop())
    const statusAs = async (host) =>
      (await rawRequest(new URL(admin.origin).port, 'GET /admin/sign-in', { host })).slice(9, 12)
    for (const host of ['localhost:1', '192.0.2.1', '[::1]:80', 'admin.example', 'proxy:8080'])
      expect([host, await statusAs(host)]).toEqual([host, '200'])
    for (const host of ['other.example', 'localhost.other.example', '127.0.0.1.other.example', ''])
      expect([host, await statusAs(host)]).toEqual([host, '403'])
  })

  it('has help', async () => {
    expect(await corvel(['admin', '--help']).ended).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('--port'),
    })
  })

  it('makes up a token for each run, and ends cleanly on SIGTERM', async () => {
    const runs = [1, 2].map(() => corvel(['admin', emptyDatabase(), '--port=0'], { CORVEL_ADMIN_TOKEN: '' }))
    onTestFinished(() => Promise.all(runs.map((run) => run.stop())))
    const tokens = await Promise.all(
      runs.map((run) => run.printed(/(?<=http:\/\/127\.0\.0\.1:\d+\/admin\?token=)[\w-]{43}/)),
    )
    expect(tokens[0]).not.toBe(tokens[1])
    expect(await runs[0].stop()).toMatchObject({ code: 0, stderr: '' })
  })
})
