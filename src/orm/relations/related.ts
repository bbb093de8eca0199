import { inList, parseValue, seal, stateOf, type Value } from '../../database/index.js'
import { type AnyQuery, queryOn, queryWith } from '../query/state.js'
import type { RecordState } from '../record/state.js'
import { markStale } from './load.js'
import { type Link, ownerValue, relationNamed } from './relation.js'

/** The query on one owner's related records. Whatever is written through it makes the owner load them again. */
export function relatedQuery(owner: RecordState, name: string): AnyQuery {
  const { links } = relationNamed(owner.model, name)
  const link = links.find((each) => ownerValue(owner, each) !== null) ?? (links[0] as Link)
  const { query, column, field } = link.reach(queryOn(link.target))
  const value = ownerValue(owner, link)
  const key = value === null ? undefined : parseValue(field.column, value as NonNullable<Value>)

  const changed = (): void => markStale(owner, name)
  const state = seal(query[stateOf], inList(column, key === undefined ? [] : [key]))
  return Object.assign(
    queryWith(state.with({ origin: { ...link.origin(owner), changed } })),
    link.actions?.(owner, changed),
  )
}
