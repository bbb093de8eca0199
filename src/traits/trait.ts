import { CorvelError, type Empty, kindOf } from '../support/index.js'
import { type Class, lineage } from './members.js'
import type { Offer } from './resolve.js'
import type { BaseOf, Constructor, Inherited, TraitOf } from './types.js'
import type { WithoutUnseenMembers } from './unseen-members.js'

/** What one call of `withTraits()` did. */
export interface Composition {
  readonly traits: readonly Trait[]
  readonly offers: readonly Offer[]
  readonly winners: readonly Offer[]
}

export const compositions = new WeakMap<Class, Composition>()

/** Members that a trait's host must have. Make one with `members()`. */
export interface Requirement<Host> {
  /** Carries the members' types. It has no value at run time. */
  readonly '~host'?: Host
  readonly names: readonly PropertyKey[]
}

export interface TraitOptions<Host, Uses, Final, Overridden> {
  readonly requires?: Requirement<Host>
  /** Other traits that come with this one. */
  readonly uses?: Uses
  /** The required or used members that it replaces. The compiler could not tell them from those that it inherits. */
  readonly overrides?: readonly Overridden[]
  /** Members that nothing may override. */
  readonly final?: readonly Final[]
}

export interface TraitTypes {
  readonly name: string
  readonly instance: object
  readonly statics: object
  /** The names of the members that it declares itself. */
  readonly own: PropertyKey
  readonly ownStatics: PropertyKey
  readonly uses: unknown
}

/** Members that many classes can share. Make one with `trait()`, and apply it with `withTraits()`. */
export class Trait<Types extends TraitTypes = TraitTypes> {
  /** Carries the types. It has no value at run time. */
  declare readonly '~types': Types
  readonly name: string
  /** @internal */
  readonly define: (Base: Constructor) => Class
  /** @internal */
  readonly requires: readonly PropertyKey[]
  /** @internal */
  readonly overrides: readonly PropertyKey[]
  /** @internal */
  readonly final: readonly PropertyKey[]
  /** Every trait that it uses, however deep, each after those that it uses itself. @internal */
  readonly uses: readonly Trait[]

  constructor(
    name: string,
    define: (Base: Constructor) => Class,
    {
      requires,
      uses = [],
      overrides = [],
      final = [],
    }: TraitOptions<unknown, readonly Trait[], PropertyKey, PropertyKey>,
  ) {
    this.name = name
    this.define = define
    this.requires = requires?.names ?? []
    this.overrides = overrides
    this.final = final
    this.uses = withUsed(uses)
  }

  [Symbol.hasInstance](value: unknown): value is Types['instance'] {
    return (
      typeof value === 'object' && value !== null && traitsOf(Object.getPrototypeOf(value)?.constructor).includes(this)
    )
  }
}

/**
 * @example
 * const Greets = trait('Greets', (Base) => class extends Base {
 *   greet() { return `Hello, ${this.name}` }
 * }, { requires: members<{ name: string }>('name') })
 */
export function trait<
  const Name extends string,
  Made extends Class,
  Host extends object = Empty,
  const Uses extends readonly Trait[] = [],
  const Overridden extends Inherited<Host, Uses> = never,
>(
  name: Name,
  define: ((Base: BaseOf<Host, Uses>) => Made) &
    WithoutUnseenMembers<NoInfer<Made>, NoInfer<InstanceType<BaseOf<Host, Uses>>>>,
  options: TraitOptions<Host, Uses, NoInfer<keyof InstanceType<Made> | keyof Made>, Overridden> = {},
): TraitOf<Name, Made, Host, Uses, Overridden> {
  if (typeof name !== 'string' || typeof define !== 'function')
    throw invalidTrait('trait() takes a name, and a function: (Base) => class extends Base {}.')
  return new Trait(name, define as unknown as Trait['define'], options)
}

/** Names the members that a trait requires of its host, with their types. */
export function members<Host extends object>(...names: (keyof Host)[]): Requirement<Host> {
  return { names }
}

/** The traits of a class: its parents' first, and each after those that it uses. */
export function traitsOf(Host: Class): Trait[] {
  return typeof Host === 'function'
    ? lineage(Host)
        .reverse()
        .flatMap((each) => compositions.get(each)?.traits ?? [])
    : []
}

/** The traits and all that they use, each once. */
export function withUsed(traits: readonly Trait[]): Trait[] {
  const stray = Array.isArray(traits) ? traits.findIndex((each) => !(each instanceof Trait)) : 0
  if (stray >= 0)
    throw invalidTrait(
      `Expected a list of traits, but found ${kindOf(Array.isArray(traits) ? traits[stray] : traits)}.`,
    )
  return [...new Set(traits.flatMap((each) => [...each.uses, each]))]
}

export function invalidTrait(message: string): CorvelError {
  return new CorvelError('E_INVALID_TRAIT', message)
}
