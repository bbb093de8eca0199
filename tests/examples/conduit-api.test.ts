import { readFileSync } from 'node:fs'
import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import { describe, expect, it } from 'vitest'
import { parse } from 'yaml'
import { realWorldSpec } from '../support/environment.js'
import { useConduit } from './conduit-server.js'

describe.skipIf(!realWorldSpec)('Conduit’s API, against the RealWorld specification', () => {
  const conduit = useConduit()
  const spec = realWorldSpec && parse(readFileSync(realWorldSpec, 'utf8'))
  const ajv = addFormats(new Ajv({ strict: false })).addSchema(spec ?? {}, 'spec')
  const succeeded = new Set()

  /** Makes a call, and checks that the specification has its status, and that the body fits the schema. */
  async function call(token, line, body, expected) {
    const [method, path] = line.split(' ')
    const reply = await fetch(`${conduit.url}/api${path}`, {
      method,
      body: body && JSON.stringify(body),
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Token ${token}` }) },
    })
    const template = Object.keys(spec.paths).find((each) =>
      new RegExp(`^${each.replace(/\{\w+\}/g, '[^/]+')}(\\?|$)`).test(path),
    )
    const { responses } = spec.paths[template][method.toLowerCase()]
    const status = expected ?? Number(Object.keys(responses)[0])
    expect([line, reply.status]).toEqual([line, status])
    if (reply.ok) succeeded.add(`${method} ${template}`)
    if (status === 204) return
    const json = await reply.json()
    const response = reply.ok ? responses[status].$ref : '#/components/responses/GenericError'
    const fits = ajv.getSchema(`spec${response}/content/application~1json/schema`)
    expect([line, fits(json) || fits.errors]).toEqual([line, true])
    return json
  }

  const register = async (username) =>
    (await call(null, 'POST /users', { user: { username, email: `${username}@example.com`, password: 'password' } }))
      .user.token
  const draft = {
    title: 'How to train',
    description: 'Ever wonder?',
    body: 'Carefully.',
    tagList: ['training', 'dragons', 'training'],
  }

  it('registers, signs in and updates a user', async () => {
    await register('first')
    const user = { email: 'first@example.com', password: 'password' }
    const { token } = (await call(null, 'POST /users/login', { user })).user
    expect((await call(token, 'GET /user')).user).toEqual({
      email: user.email,
      username: 'first',
      bio: '',
      image: '',
      token,
    })
    const changes = { bio: 'Hello', image: 'https://example.com/a.png', email: 'new@example.com' }
    expect(
      (await call(token, 'PUT /user', { user: { ...changes, password: 'another', isAdmin: true } })).user,
    ).toMatchObject(changes)
    await call(null, 'POST /users/login', { user: { ...user, email: changes.email } }, 401)
    await call(null, 'POST /users/login', { user: { email: changes.email, password: 'another' } })
    await call(token, 'PUT /user', { user: {} }, 422)
    expect(
      (
        await call(
          null,
          'POST /users',
          { user: { username: 'first', email: 'x@example.com', password: 'password' } },
          422,
        )
      ).errors.body,
    ).toEqual(['Username is already taken.'])
    expect((await fetch(`${conduit.url}/admin?ajaxify`, { headers: { authorization: `Token ${token}` } })).status).toBe(
      403,
    )
  })

  it('publishes, lists, follows, favourites, comments and deletes', async () => {
    const [writer, reader] = [await register('writer'), await register('reader')]
    const { article } = await call(writer, 'POST /articles', { article: draft })
    const twin = (await call(writer, 'POST /articles', { article: { ...draft, tagList: undefined } })).article
    expect(article).toMatchObject({
      tagList: ['dragons', 'training'],
      favorited: false,
      favoritesCount: 0,
      author: { username: 'writer' },
    })
    const path = `/articles/${article.slug}`
    const slugs = async (token, line) => {
      const { articles, articlesCount } = await call(token, line)
      return [articlesCount, ...articles.map(({ slug }) => slug)]
    }

    expect(await slugs(reader, 'GET /articles/feed')).toEqual([0])
    expect((await call(reader, 'POST /profiles/writer/follow')).profile.following).toBe(true)
    expect((await call(null, 'GET /profiles/writer')).profile.following).toBe(false)
    expect(await slugs(reader, 'GET /articles/feed')).toEqual([2, twin.slug, article.slug])
    expect(await slugs(null, 'GET /articles?author=writer&limit=1&offset=1')).toEqual([2, article.slug])
    expect(await slugs(null, 'GET /articles?tag=dragons')).toEqual([1, article.slug])
    expect((await call(null, 'GET /articles')).articles).toHaveLength(20)
    expect((await call(null, 'GET /tags')).tags).toContain('dragons')

    for (const _ of [1, 2])
      expect((await call(reader, `POST ${path}/favorite`)).article).toMatchObject({
        favorited: true,
        favoritesCount: 1,
        author: { following: true },
      })
    expect(await slugs(null, 'GET /articles?favorited=reader')).toEqual([1, article.slug])
    expect((await call(reader, `DELETE ${path}/favorite`)).article.favoritesCount).toBe(0)
    expect((await call(reader, 'DELETE /profiles/writer/follow')).profile.following).toBe(false)

    const { comment } = await call(reader, `POST ${path}/comments`, { comment: { body: 'Thanks' } })
    expect((await call(null, `GET ${path}/comments`)).comments).toEqual([comment])
    await call(writer, `DELETE ${path}/comments/${comment.id}`, undefined, 403)
    await call(reader, `DELETE ${path}/comments/${comment.id}`)

    await call(reader, `PUT ${path}`, { article: { body: 'Mine' } }, 403)
    await call(writer, `PUT ${path}`, { article: { title: '' } }, 422)
    expect((await call(writer, `PUT ${path}`, { article: { body: 'Gently.' } })).article).toMatchObject({
      slug: article.slug,
      body: 'Gently.',
      tagList: article.tagList,
    })
    const { slug } = (await call(writer, `PUT ${path}`, { article: { title: 'Ça va?' } })).article
    expect((await call(null, `GET /articles/${slug}`)).article.slug).toMatch(/^ca-va-\w{8}$/)
    await call(writer, `DELETE /articles/${slug}`)
    await call(null, `GET /articles/${slug}`, undefined, 404)
    await call(null, 'GET /articles?limit=0', undefined, 422)
  })

  it('has every operation, and refuses a guest where the specification asks for a token', async () => {
    for (const [template, operations] of Object.entries(spec.paths)) {
      for (const [method, { security }] of Object.entries(operations)) {
        expect(succeeded).toContain(`${method.toUpperCase()} ${template}`)
        if (security)
          for (const token of [null, 'wrong'])
            await call(token, `${method.toUpperCase()} ${template.replace(/\{\w+\}/g, '1')}`, undefined, 401)
      }
    }
  })
})
