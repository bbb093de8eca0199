import { existsSync, readFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { defineCommand } from 'citty'
import { openApi, type Route, Router } from '../../http/index.js'
import { OVERWRITE, writeFiles } from '../files.js'
import { Project } from '../project.js'
import { printTable } from '../terminal.js'

export const routesCommand = defineCommand({
  meta: { name: 'routes', description: "List the app's routes" },
  args: {
    all: { type: 'boolean', description: "Include those that providers add, such as the admin's" },
    json: { type: 'boolean', description: 'Print JSON' },
  },

  async run({ args: { all, json } }) {
    await (await Project.open()).run(({ config, container }) => {
      const routes = ((all ? container.make(Router).routes : (config.routes ?? [])) as unknown[]).flat(
        Number.POSITIVE_INFINITY,
      ) as Route[]
      const listed = routes
        .map(({ definition: { methods, path, name = null, isFallback } }) => ({
          methods,
          path: isFallback ? path.replace(/\/?$/, '/…') : path,
          name,
        }))
        .sort((left, right) => left.path.localeCompare(right.path, 'en'))
      if (json) return console.log(JSON.stringify(listed, null, 2))
      printTable([
        ['METHOD', 'PATH', 'NAME'],
        ...listed.map(({ methods, path, name }) => [methods.length > 2 ? 'ANY' : methods.join(' '), path, name ?? '']),
      ])
    })
  },
})

export const openApiCommand = defineCommand({
  meta: { name: 'openapi', description: "Describe the app's routes in OpenAPI 3.1" },
  args: { out: { type: 'string', description: 'The file to write. Default: standard output' }, force: OVERWRITE },

  async run({ args: { out, force } }) {
    const { routes = [], url } = (await (await Project.open()).app()).config
    const {
      name = basename(resolve()),
      version = '0.0.0',
      description,
    } = existsSync('package.json') ? JSON.parse(readFileSync('package.json', 'utf8')) : {}
    const text = JSON.stringify(
      openApi(routes, { title: name, version, description, servers: url ? [url] : undefined }),
      null,
      2,
    )
    if (out) writeFiles([{ path: out, text: `${text}\n` }], force)
    else console.log(text)
  },
})
