import type { Columns } from '../../database/index.js'
import type { Empty } from '../../support/index.js'
import type { AnyBehaviour, Behaviour } from './options.js'
import type { Spec } from './types.js'

/** Columns and behaviour that several models share. Make one with `modelTrait()`. */
export class ModelTrait<Brings extends Omit<Spec, 'table'> = Omit<Spec, 'table'>> {
  /** Carries the types. It has no value at run time. */
  declare readonly '~brings': Brings
  readonly name: string
  /** @internal */
  readonly columns: Columns
  /** @internal */
  readonly behaviour: AnyBehaviour

  constructor(name: string, columns: Columns, behaviour: AnyBehaviour) {
    this.name = name
    this.columns = columns
    this.behaviour = behaviour
  }
}

export type ScopeArguments<Scopes> = {
  [Name in keyof Scopes]: Scopes[Name] extends (query: never, ...parameters: infer Arguments) => unknown
    ? Arguments
    : never
}

/**
 * Describes a trait as `model()` describes a model. `Needs` are the columns that the model must have itself.
 *
 * @example
 * const Publishable = modelTrait('Publishable', { publishedAt: column.instant().nullable() }, {
 *   scopes: { published: (q) => q.whereNotNull('publishedAt') },
 * })
 */
export function modelTrait<
  Cols extends Columns,
  Needs extends Columns = Empty,
  Scopes = Empty,
  GlobalScopes extends string = never,
  Computed = Empty,
>(
  name: string,
  columns: Cols,
  behaviour: Behaviour<NoInfer<Cols & Needs>, Scopes, GlobalScopes, Computed> & { readonly needs?: Needs } = {},
): ModelTrait<{
  columns: Cols
  scopes: ScopeArguments<Scopes>
  globalScopes: GlobalScopes
  computed: Computed & object
}> {
  return new ModelTrait(name, columns, behaviour as AnyBehaviour)
}
