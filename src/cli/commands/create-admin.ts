import { defineCommand } from 'citty'
import { parseValue } from '../../database/index.js'
import { describeModel, type Model, type ModelColumn, type ModelQuery } from '../../orm/index.js'
import { Auth } from '../../services/auth/index.js'
import { CorvelError, randomToken } from '../../support/index.js'
import { misuse, suggestion } from '../dispatch.js'
import { Project } from '../project.js'
import { askPassword, isInteractive } from '../terminal.js'

export const createAdminCommand = defineCommand({
  meta: {
    name: 'create-admin',
    description: 'Create a user who may use the admin, or make an admin of one who exists',
  },
  args: {
    name: { type: 'positional', required: true, description: 'What they sign in by, such as their email address' },
    values: { type: 'positional', required: false, valueHint: 'column=value...', description: 'Any other columns' },
  },

  async run({ args: { name, _: words } }) {
    await (await Project.open()).run(async ({ config }) => {
      const auth = config.providers?.find((provider) => provider instanceof Auth)
      if (!auth)
        throw new CorvelError('E_NO_APP', 'The app has no users. List what createAuth() gives among its providers.')
      const { columns } = describeModel(auth.model)
      const values = {
        ...adminValues(columns),
        ...Object.fromEntries(words.slice(1).map((word) => assignment(word, columns))),
      }
      if (Object.keys(values).length === 0)
        throw misuse(`${auth.model.name} has no isAdmin column. Say what makes an admin, as in role=owner.`)

      const users = (auth.model as unknown as { query(): ModelQuery<Model> }).query()
      const named = (text: string): Promise<Model | null> =>
        users.withoutGlobalScopes().where(auth.username, text).first()
      const existing = (await named(name)) ?? (await named(name.toLowerCase()))
      if (existing) {
        await existing.forceUpdate(values as never)
        return console.log(`${name} is now an admin, with the password that they had.`)
      }
      const typed = isInteractive() ? await askPassword('Password (or none, to have one made)') : ''
      const password = typed || randomToken().slice(0, 20)
      await users.forceCreate({
        [auth.username]: name,
        [String(columns.find((column) => column.password)?.key)]: password,
        ...values,
      } as never)
      console.log(`${name} can sign in at /admin${typed ? '.' : `, with the password ${password}`}`)
    })
  },
})

/** A boolean called `isAdmin` or `admin`, or an enum that has "admin". */
function adminValues(columns: readonly ModelColumn[]): Record<string, unknown> {
  const flag = columns.find(({ key, type }) => type === 'boolean' && /^(is_?)?admin$/i.test(key))
  const role = columns.find(({ values }) => values?.includes('admin'))
  return flag ? { [flag.key]: true } : role ? { [role.key]: 'admin' } : {}
}

function assignment(word: string, columns: readonly ModelColumn[]): [string, unknown] {
  const [, key = '', text = ''] = /^(.*?)=(.*)$/s.exec(word) ?? []
  const column = columns.find((each) => each.key === key)
  if (column?.password) throw misuse('A password is not taken on the command line, where others could read it.')
  if (column) return [key, parseValue(column, text) ?? text]
  throw misuse(
    key
      ? `There is no column "${key}".${suggestion(
          key,
          columns.map((each) => each.key),
        )}`
      : 'Give each other column as column=value.',
  )
}
