import { sentenceCase } from '../../support/index.js'
import type { NewFile } from '../files.js'
import type { Name } from '../names.js'
import type { FieldSpec } from './fields.js'
import { pageFiles } from './resource-pages.js'

// What the generated files call other things, and what JavaScript keeps for itself.
const TAKEN =
  `body params route view redirect auth resource app assert test client response saved values update json address bind
  arguments await break case catch class const continue debugger default delete do else enum eval export extends false finally for function if implements import in
  instanceof interface let new null package private protected public return static super switch this throw true try typeof var void while with yield`.split(
    /\s+/,
  )

/** What a resource's files call things. */
export interface Terms {
  readonly Model: string
  readonly modelFile: string
  /** The variables for one record and for a page of them. */
  readonly one: string
  readonly many: string
  readonly path: string
  readonly word: string
  readonly Words: string
  /** The code for a record's title. */
  readonly title: string
  readonly fields: readonly FieldSpec[]
}

/** The pages, routes, admin entry and test of a model. */
export function resourceFiles(name: Name, fields: readonly FieldSpec[]): NewFile[] {
  const { plural } = name
  const one = TAKEN.includes(name.camel) ? 'record' : name.camel
  const titled = fields.find(({ type, column }) => type === 'string' && !column.definition.nullable)
  const terms: Terms = {
    Model: name.pascal,
    modelFile: name.kebab,
    one,
    many: plural.camel === name.camel || TAKEN.includes(plural.camel) ? `${name.camel}List` : plural.camel,
    path: `/${plural.kebab}`,
    word: name.words,
    Words: sentenceCase(plural.snake),
    title: titled ? `${one}.${titled.key}` : `\`${sentenceCase(name.snake)} \${${one}.id}\``,
    fields,
  }
  const entry = `import { resource } from 'corvel/admin'
import { ${name.pascal} } from '../models/${name.kebab}.js'

export const ${name.camel}Resource = resource(${name.pascal})
`
  return [
    ...pageFiles(terms),
    { path: `src/routes/${plural.kebab}.ts`, text: routes(terms, name), isListed: true },
    { path: `src/admin/${plural.kebab}.ts`, text: entry, isListed: true },
    { path: `tests/${plural.kebab}.test.ts`, text: test(terms) },
  ]
}

function routes({ Model, modelFile, one, many, path, word, fields }: Terms, { camel }: Name): string {
  const shown = `redirect(\`${path}/\${${one}.id}\`)`
  return `import { redirect, route, view } from 'corvel'
import { auth } from '../auth.js'
import { ${Model} } from '../models/${modelFile}.js'
import { ${Model}FormPage } from '../pages${path}/form.js'
import { ${Model}ListPage } from '../pages${path}/list.js'
import { ${Model}ShowPage } from '../pages${path}/show.js'

const Fields = ${Model}.createSchema.pick({ ${fields.map(({ key }) => `${key}: true`).join(', ')} })
const bind = { ${one}: ${Model} }

export const ${camel}Routes = [
  route.get('${path}', async () => view(${Model}ListPage, { ${many}: await ${Model}.orderBy('id', 'desc').paginate() })),
  route.get('${path}/:${one}', { bind }, ({ params }) => view(${Model}ShowPage, params)),

  route.group({ use: [auth.required()] }, [
    route.get('${path}/new', () => view(${Model}FormPage, {})),
    route.get('${path}/:${one}/edit', { bind }, ({ params }) => view(${Model}FormPage, params)),

    route.post('${path}', { body: Fields }, async ({ body }) => {
      const ${one} = await ${Model}.create(body)
      return ${shown}.with('success', 'The ${word} was created.').orJson({ ${one} }, 201)
    }),

    route.put('${path}/:${one}', { bind, body: Fields }, async ({ params: { ${one} }, body }) => {
      await ${one}.update(body)
      return ${shown}.with('success', 'The ${word} was saved.').orJson({ ${one} })
    }),

    route.delete('${path}/:${one}', { bind }, async ({ params: { ${one} } }) => {
      await ${one}.delete()
      return redirect('${path}').with('success', 'The ${word} was deleted.').orJson({ deleted: ${one}.id })
    }),
  ]),
]
`
}

function test({ Model, modelFile, one, many, path, word, fields }: Terms): string {
  const form = `{ ${fields.map(({ key, sample }) => `${key}: '${sample}'`).join(', ')} }`
  return `import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ${Model} } from '../src/models/${modelFile}.js'
import { asGuest, asUser } from './app.js'

const values = ${form}

test('a user creates, edits and deletes one ${word}', () =>
  asUser(async (client) => {
    const response = await client.post('${path}', { form: values })
    const ${one} = await ${Model}.query().orderBy('id', 'desc').firstOrFail()
    const saved = \`${path}/\${${one}.id}\`
    response.assertRedirect(saved)

    for (const address of ['${path}', '${path}/new', saved, \`\${saved}/edit\`]) {
      assert.equal((await client.get(address)).status, 200)
    }
    const update = await client.put(saved, { form: values })
    update.assertFlash('success', 'The ${word} was saved.')
    const json = await client.getJson(saved)
    json.assertJson({ ${one}: { id: ${one}.id } })

    await client.delete(saved)
    assert.equal(await ${Model}.find(${one}.id), null)
  }))

test('a guest can read, but not write', () =>
  asGuest(async (client) => {
    const json = await client.getJson('${path}')
    json.assertJson({ ${many}: { meta: { currentPage: 1 } } })
    const response = await client.post('${path}', { form: values })
    response.assertRedirect('/login')
  }))
`
}
