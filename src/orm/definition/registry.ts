import { CorvelError, kindOf } from '../../support/index.js'
import type { AnyQuery, QueryClass } from '../query/state.js'
import type { Model } from '../record/model.js'
import type { BoundRelation } from '../relations/relation.js'
import type { Description } from './description.js'

/** What `model()` leaves on the class that it makes. Subclasses inherit it. */
export const described: unique symbol = Symbol('described')

export interface Described {
  readonly description: Description
  /** `ModelQuery`, with the model's scopes as methods. */
  readonly Query: QueryClass
}

/** All that is known of one model's class. */
export interface ModelInfo extends Described {
  readonly Class: new () => Model
  readonly name: string
  /** Filled in on first use, by which time the models that they refer to exist. */
  relations?: ReadonlyMap<string, BoundRelation>
  /** The query that every other starts from. */
  start?: AnyQuery
}

const known = new WeakMap<object, ModelInfo>()

export function infoOf(Class: unknown): ModelInfo {
  const info = known.get(Class as object)
  if (info) return info
  if (typeof Class !== 'function' || !(described in Class)) {
    throw new CorvelError('E_INVALID_MODEL', `Expected a class that extends model(…), not ${kindOf(Class)}.`)
  }
  const inherited = Class[described] as Described
  known.set(Class, {
    ...inherited,
    Class: Class as unknown as ModelInfo['Class'],
    name: Class.name || inherited.description.table,
  })
  return infoOf(Class)
}
