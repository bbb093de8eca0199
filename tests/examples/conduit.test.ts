import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { asJson, serve } from '../support/apps.js'
import { scratchFolder } from '../support/engines.js'
import { startNode } from '../support/processes.js'

function conduit(database, port = 0) {
  const server = startNode(['examples/conduit/dist/server.js'], { PORT: String(port), CONDUIT_DATABASE: database })
  onTestFinished(() => server.stop())
  return server
}
const ADDRESS = /http:\/\/127\.0\.0\.1:\d+(?=\n)/

describe('the Conduit example', () => {
  it('serves a paged list and an article, as pages and as JSON, and keeps its data', async () => {
    const database = join(scratchFolder(), 'not-made-yet', 'conduit.db')
    const first = conduit(database)
    const url = await first.printed(ADDRESS)
    const { articles } = await (await fetch(`${url}/?page=2`, asJson)).json()
    expect(articles.meta).toMatchObject({ total: 48, from: 11, to: 20 })
    expect(articles.data[0].author).not.toHaveProperty('email')
    expect(await (await fetch(url)).text()).toContain('rel="next"')
    expect(await (await fetch(`${url}/articles/${articles.data[0].slug}`)).text()).toContain(
      `<h1>${articles.data[0].title}</h1>`,
    )
    expect((await fetch(`${url}/articles/none`)).status).toBe(404)
    expect(await first.stop()).toMatchObject({ code: 0, stderr: '' })

    const again = await conduit(database).printed(ADDRESS)
    expect((await (await fetch(`${again}/?page=2`, asJson)).json()).articles).toEqual(articles)
  })

  it('says in one line that its port is in use', async () => {
    const { port } = await serve({})
    expect(await conduit('sqlite::memory:', port).ended).toEqual({
      code: 1,
      stdout: '',
      stderr: `conduit: Port ${port} on 127.0.0.1 is in use. Choose another.\n`,
    })
  })
})
