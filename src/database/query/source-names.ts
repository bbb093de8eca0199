import { invalidQuery } from '../errors.js'
import { Aliased, Sql, TableName } from '../sql/sql.js'
import type { Source } from './state.js'

/** Reads `'users'`, `'users as u'`, `'other.users'`, `sql.table(name)`, or anything named with `.as()`. */
export function parseSource(source: unknown): Source {
  if (source instanceof Aliased || source instanceof Sql) {
    const { expression } = source
    const alias = source instanceof Aliased ? source.alias : undefined
    if (expression instanceof TableName) return { name: alias ?? expression.name, table: expression.name }
    if (alias !== undefined) return { name: alias, expression }
  }
  if (typeof source !== 'string' || source === '') {
    throw invalidQuery("A table is a name, or a query or fragment that has been named with .as('alias').")
  }
  const [qualified, alias] = splitAlias(source)
  const dot = qualified.indexOf('.')
  const table = qualified.slice(dot + 1)
  return { name: alias ?? table, table, schema: dot < 0 ? undefined : qualified.slice(0, dot) }
}

export function splitAlias(text: string): [name: string, alias: string | undefined] {
  const at = text.toLowerCase().lastIndexOf(' as ')
  return at < 0 ? [text, undefined] : [text.slice(0, at).trim(), text.slice(at + 4).trim()]
}
