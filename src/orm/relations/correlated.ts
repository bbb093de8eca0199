import {
  allOf,
  anyOf,
  ColumnRef,
  compare,
  countQuery,
  type Expression,
  exists,
  nestedQuery,
  resolved,
  seal,
  stateOf,
} from '../../database/index.js'
import { constrained } from '../query/scopes.js'
import { type AnyQuery, type Constraint, type ModelState, queryOn, queryWith } from '../query/state.js'
import { type Link, relationNamed } from './relation.js'

// Subqueries on a relation, for each row of an outer query.

export function existsTest(outer: ModelState, path: string, constrain: Constraint | undefined): Expression {
  const [name, inner] = splitPath(path, constrain, 'whereHas')
  return anyOf(
    relationNamed(outer.model, name).links.map((link) => {
      const query = correlated(outer, link, inner, 'whereHas()')
      return exists(nestedQuery(() => query[resolved]()))
    }),
  )
}

export function countOf(outer: ModelState, name: string, constrain: Constraint | undefined): Expression {
  const queries = relationNamed(outer.model, name).links.map((link) =>
    correlated(outer, link, constrain, 'withCount()'),
  )
  const counts = queries.map((query) => nestedQuery(() => countQuery(query[resolved]())))
  return { write: (writer) => counts.map((count) => `(${count.write(writer)})`).join(' + ') }
}

/** `'a.b'` with a callback is `'a'`, with a callback that does the same for `'b'`. */
export function splitPath(
  path: string,
  constrain: Constraint | undefined,
  method: 'with' | 'whereHas',
): [name: string, inner: Constraint | undefined] {
  const [name = '', ...rest] = String(path).split('.')
  if (rest.length === 0) return [name, constrain]
  return [
    name,
    (query) => (query[method] as (path: string, constrain?: Constraint) => unknown)(rest.join('.'), constrain),
  ]
}

function correlated(outer: ModelState, link: Link, constrain: Constraint | undefined, method: string): AnyQuery {
  const { from, model } = outer
  const others = new Map(outer.others).set(from.name, model.description)
  // A table that an outer query has too needs a name of its own.
  const { table } = link.target.description
  const start = queryOn(link.target, others.has(table) ? `${table}_${others.size}` : table)
  const { query, column, field } = link.reach(queryWith(start[stateOf].with({ others })))

  const own = new ColumnRef(from.name, link.ownerField.name)
  const [isText, isOwnText] = [field, link.ownerField].map(
    ({ column }) => column.type === 'string' || column.type === 'text',
  )
  const asText = (expression: Expression): Expression => ({
    write: (writer) => writer.dialect.asText(expression.write(writer)),
  })
  const tests = [
    isText === isOwnText
      ? compare(column, '=', own)
      : isText
        ? compare(column, '=', asText(own))
        : compare(asText(column), '=', own),
  ]
  if (link.ownerType) tests.push(compare(new ColumnRef(from.name, link.ownerType.field.name), '=', link.ownerType.name))
  return constrained(queryWith(seal(query[stateOf], allOf(tests))), constrain ? [constrain] : [], method)
}
