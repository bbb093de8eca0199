import { DB } from 'corvel'
import { admin, resource } from 'corvel/admin'
import { column, model } from 'corvel/orm'
import { describe, expect, it } from 'vitest'
import { asJson, serve } from '../support/apps.js'

const columns = { id: column.id(), title: column.string(), notes: column.text().hidden() }
class Post extends model('posts', columns, {
  globalScopes: { listed: (query) => query.where('title', '!=', 'unlisted') },
}) {}

const start = (authorize) =>
  serve({
    database: 'sqlite::memory:',
    providers: [
      admin({ resources: [resource(Post)], authorize }),
      {
        async boot() {
          await DB.schema.create('posts', columns)
          await Post.createMany([
            { title: 'listed', notes: 'n' },
            { title: 'unlisted', notes: 'n' },
          ])
        },
      },
    ],
  })

describe("an app's admin", () => {
  it('denies everyone until authorize is given', async () => {
    expect((await (await start()).request('/admin/data/posts')).status).toBe(403)
  })

  it('shows a model through its scopes, without its hidden columns', async () => {
    const { request } = await start(({ request }) => request.wantsJson)
    expect((await (await request('/admin/data/posts', asJson)).json()).records.data).toEqual([
      { id: 1, title: 'listed' },
    ])
    expect((await request('/admin/data/posts/rows/2', asJson)).status).toBe(404)
    expect((await request('/admin')).status).toBe(403)
  })
})
