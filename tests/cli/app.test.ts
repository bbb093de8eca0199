import { existsSync, readdirSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { asJson } from '../support/apps.js'
import { newApp } from '../support/new-app.js'
import { corvel } from '../support/processes.js'

const ADDRESS = /http:\/\/127\.0\.0\.1:\d+(?=\s)/
const PRODUCTION = { NODE_ENV: 'production' }
const failed = (words) => ({ code: 1, stderr: expect.stringContaining(words) })

describe('corvel, outside an app', () => {
  it('has help for every command', async () => {
    const listed = async (...path) => {
      const { code, stdout } = await corvel([...path, '--help']).ended
      expect([path, code, stdout.includes('USAGE')]).toEqual([path, 0, true])
      return Array.from(stdout.split('COMMANDS')[1]?.matchAll(/^\s+`?([\w-]+)`? {2,}/gm) ?? [], ([, name]) => [
        ...path,
        name,
      ])
    }
    const commands = await listed()
    for (const path of commands) commands.push(...(await listed(...path)))
    expect(commands.length).toBeGreaterThanOrEqual(27)
  })

  it.each([
    [['migrat'], 'Did you mean "migrate"?'],
    [['make', 'modle'], 'Did you mean "model"?'],
    [['migrate', 'rolback'], 'Did you mean "rollback"?'],
    [['start', '--worker', '2'], 'Did you mean "--workers"?'],
    [['start', '--workers', 'two'], 'a whole number'],
    [['migrate'], 'There is no src/app.ts here'],
    [['new', 'src'], 'is not empty'],
  ])('says what is wrong with %j', async (words, message) => {
    expect(await corvel(words).ended).toMatchObject({ ...failed(message), stdout: '' })
  })
})

// Each test goes on from where the one before left the app.
describe('an app from corvel new', () => {
  let app
  beforeAll(async () => {
    app = await newApp()
  })
  afterAll(() => app?.remove())

  it('has a key, and carries the Corvel that made it', () => {
    expect(app.read('.env')).toMatch(/^APP_NAME="My shop"$.*^APP_KEY=[\w-]{43}$/ms)
    expect(app.read('.env.example')).toMatch(/^APP_KEY=$/m)
    const { name, dependencies } = JSON.parse(app.read('package.json'))
    expect([
      name,
      existsSync(join(app.folder, dependencies.corvel.replace('file:', ''))),
      app.read('.gitignore').includes('.env'),
    ]).toEqual(['my-shop', true, true])
  })

  it('lists every fault of its configuration at once, and no value', async () => {
    const { code, stderr } = await app.run('routes', { APP_KEY: 'hunter2', PORT: 'eighty', APP_URL: 'nowhere' })
    expect([code, stderr.match(/^- \w+/gm), stderr.includes('hunter2')]).toEqual([
      1,
      ['- APP_KEY', '- APP_URL', '- PORT'],
      false,
    ])
    expect(await app.run('routes', { APP_KEY: ' ' })).toMatchObject(failed('APP_KEY is not set.'))
  })

  it('passes its own checks with all that make writes', async () => {
    await app.say(
      'make resource BlogPost title:string:unique body:text views:integer price:decimal weight:float:nullable live:boolean day:date at:instant:nullable author:references:users',
    )
    await app.say('make resource pages rank:integer')
    await app.say('make resource news')
    for (const words of [
      'model Tag name',
      'controller PostsController',
      'middleware timing',
      'provider search',
      'job send-mail',
      'command greet',
      'trait Audited',
      'migration tidy-up',
    ])
      await app.say(`make ${words}`)
    expect(await app.check()).toMatchObject({ code: 0, stdout: '' })
    const [, ...flags] = JSON.parse(app.read('package.json')).scripts.test.split(' ').slice(0, -1)
    const tests = readdirSync(join(app.folder, 'tests')).filter((file) => file.endsWith('.test.ts'))
    expect(await app.node([...flags, ...tests.map((file) => `tests/${file}`)]).ended).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('pass 8'),
    })
    expect(existsSync(join(app.folder, 'storage'))).toBe(false)
  }, 120_000)

  it('overwrites nothing without --force, and refuses what it cannot write', async () => {
    app.write('src/models/tag.ts', `${app.read('src/models/tag.ts')}// mine\n`)
    expect(await app.run('make resource Tag')).toMatchObject(failed('Pass --force'))
    expect([
      app.read('src/models/tag.ts').includes('// mine'),
      existsSync(join(app.folder, 'src/routes/tags.ts')),
    ]).toEqual([true, false])
    expect(await app.say('make model Tag name --force')).toMatch(/^Kept src.migrations.\d+-create-tags/m)
    app.write('src/jobs/mine.ts', app.read('src/jobs/send-mail.ts').replaceAll('sendMail', 'other'))
    expect([
      app.read('src/models/tag.ts').includes('// mine'),
      app.read('src/models/index.ts').match(/tag\.js/g).length,
    ]).toEqual([false, 1])
    const refusals = {
      'model ../evil': 'cannot be a name',
      'model Date': 'cannot be a name',
      'model A save': "cannot be a column's name",
      'model A x:strng': 'Did you mean "string"?',
      'model A id': 'twice',
      'model A nobody:references': 'which no model or migration has',
      'command migrate': 'Corvel has a command',
      'job other': 'src/jobs/mine.ts exports',
    }
    for (const [words, message] of Object.entries(refusals))
      expect(await app.run(`make ${words}`)).toMatchObject(failed(message))
  })

  it('migrates, writes a migration from its models, and rolls back, in production only when forced', async () => {
    expect(await app.run('make migration early --diff')).toMatchObject(failed('Run corvel migrate first'))
    expect((await app.say('migrate')).match(/^Migrated/gm)).toHaveLength(6)
    expect(await app.say('make migration nothing --diff')).toContain('as the models have it')
    app.write(
      'src/models/tag.ts',
      app
        .read('src/models/tag.ts')
        .replace('name: column.string(),', 'label: column.string(), note: column.text().nullable(),'),
    )
    expect(await app.say('make migration relabel --diff --rename tags.name=label')).toMatch(/Rename.*note/s)
    await app.say('migrate')
    expect(await app.run('migrate rollback', PRODUCTION)).toMatchObject(failed('pass --force'))
    expect(await app.say('migrate rollback --force', PRODUCTION)).toMatch(/^Rolled back \d+-relabel\n$/)
    expect(await app.say('migrate status')).toMatch(/001-create-users +applied +1\n.*relabel +pending\n$/s)
    await app.say('migrate')
  })

  it('seeds, has a prompt in its scope, and lists and describes its routes', async () => {
    expect(await app.run('seed', PRODUCTION)).toMatchObject(failed('pass --force'))
    await app.say('seed')
    await app.say('seed')
    const repl = app.start('repl')
    repl.type("const tag = await Tag.create({ label: 'a' })\nawait User.count()\nnope\ntag.label\n")
    expect(await repl.ended).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^10\n.*nope is not defined.*'a'\n$/s),
    })
    expect(await app.say('routes')).toMatch(/^PUT +\/blog-posts\/:blogPost$/m)
    expect(JSON.parse(await app.say('routes --all --json'))).toContainEqual({
      methods: ['GET'],
      path: '/admin/search',
      name: null,
    })
    expect(JSON.parse(await app.say('openapi'))).toMatchObject({
      info: { title: 'my-shop' },
      paths: { '/blog-posts': { post: { requestBody: {} } } },
    })
  })

  it('runs its own commands, whose errors go through its registry', async () => {
    app.write(
      'src/providers/stock.ts',
      `import { command, ErrorRegistry } from 'corvel'
      export class OutOfStock extends Error {}
      export const stock = { boot: (container) => void container.make(ErrorRegistry).add(OutOfStock, { console: () => 'It has sold out.' }) }
      export const sell = command('sell', { destructive: true, args: { what: { type: 'positional' }, all: { type: 'boolean' } } }, (args) => {
        if (args.all) throw new OutOfStock()
        console.log(JSON.stringify(args))
      })`,
    )
    app.write('src/providers/index.ts', "export { stock } from './stock.js'")
    app.write(
      'src/commands/index.ts',
      `${app.read('src/commands/index.ts')}export { sell } from '../providers/stock.js'`,
    )
    expect(await app.say('--help')).toMatch(/greet.*sell/s)
    expect([await app.say('greet'), await app.say('sell tea')]).toEqual([
      'Hello, world.\n',
      '{"what":"tea","all":false}\n',
    ])
    expect(await app.run('sell tea --all')).toEqual({ code: 1, stdout: '', stderr: 'corvel: It has sold out.\n' })
    expect(await app.run('sell')).toMatchObject(failed('<what> is missing'))
    expect(await app.run('sel')).toMatchObject(failed('Did you mean "sell"?'))
    expect(await app.run('sell tea', PRODUCTION)).toMatchObject(failed('pass --force'))
  })

  it('reloads in development, and outlives a mistake', async () => {
    const dev = app.start('dev --port 0')
    const url = await dev.printed(ADDRESS)
    const home = app.read('src/pages/home.tsx')
    const page = () =>
      fetch(url).then(
        (reply) => reply.text(),
        () => 'down',
      )
    expect(await page()).toContain('Welcome')
    app.write('src/pages/home.tsx', 'export const = ')
    await expect.poll(() => dev.output.stderr, { timeout: 30_000 }).toMatch(/home\.tsx.*Waiting for a change/s)
    app.write('src/pages/home.tsx', home.replace('Welcome', 'Changed'))
    await expect.poll(page, { timeout: 30_000 }).toContain('Changed')
    expect((await dev.stop()).code).toBe(0)
    expect(await page()).toBe('down')
  })

  it('builds, and serves that with no source, from workers that are replaced if they die', async () => {
    expect(await app.run('start')).toMatchObject(failed('Run corvel build first'))
    app.write(
      'src/routes/home.ts',
      `${app.read('src/routes/home.ts')}export const pid = route.get('/pid', () => ({ pid: process.pid, env: process.env.NODE_ENV }))`,
    )
    await app.say('build')
    await app.say('make migration dates')
    expect((await app.run('migrate', PRODUCTION)).stderr).toContain('dates.ts is not in dist')
    app.write('src/broken.ts', 'const = ')
    expect(await app.run('build')).toMatchObject(failed('dist is as it was'))
    renameSync(join(app.folder, 'src'), join(app.folder, 'gone'))

    const [password] = /(?<=password )\S+/.exec(await app.say('create-admin Boss@example.com'))
    expect(await app.say('create-admin BOSS@example.com')).toContain('the password that they had')
    expect(await app.run('create-admin nope')).toMatchObject(failed('email: Email must be an email address.'))
    const server = app.start('start --port 0 --workers 2')
    const url = await server.printed(ADDRESS)
    const signIn = await fetch(`${url}/admin/sign-in`, {
      method: 'POST',
      redirect: 'manual',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ email: 'boss@Example.com', password }),
    })
    const cookie = signIn.headers
      .getSetCookie()
      .map((each) => each.split(';')[0])
      .join('; ')
    expect(
      (await (await fetch(`${url}/admin`, { headers: { ...asJson.headers, cookie } })).json()).resources,
    ).toHaveLength(4)

    const workers = async () => {
      const replies = await Promise.all(
        Array.from({ length: 12 }, () =>
          fetch(`${url}/pid`, { headers: { connection: 'close' } }).then(
            (reply) => reply.json(),
            () => [],
          ),
        ),
      )
      return [...new Set(replies.flat().map(({ pid, env }) => env === 'production' && pid))]
    }
    await expect.poll(workers, { timeout: 10_000 }).toHaveLength(2)
    const [first] = await workers()
    process.kill(first, 'SIGKILL')
    await expect.poll(() => server.output.stderr).toContain('Starting another')
    await expect.poll(workers, { timeout: 30_000 }).toHaveLength(2)
    expect(await app.run(`start --workers 2 --port ${new URL(url).port}`)).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^corvel: Port \d+ .* is in use.*\n$/),
    })
    expect((await server.stop()).code).toBe(0)
  })

  it('works the queue until it is stopped', async () => {
    const worker = app.start('work')
    await worker.printed(/Working/)
    const repl = app.start('repl')
    repl.type('await Queue.dispatch(app.config.queue.jobs[0], { id: 7 })\n')
    await worker.printed(/send-mail 7/)
    expect((await worker.stop()).code).toBe(0)
  })
})
