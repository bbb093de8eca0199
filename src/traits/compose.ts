import { CorvelError, type Empty, kindOf } from '../support/index.js'
import { assigns, type Class, lineage, membersOf } from './members.js'
import { type Choices, finalError, isSameMember, type Offer, resolve } from './resolve.js'
import { compositions, invalidTrait, type Trait, traitsOf, withUsed } from './trait.js'
import type { Composed, Constructor, Resolutions, Unsettled, WithoutConflicts } from './types.js'

/*
 * The traits' classes extend one another, so that each constructor and field initialiser runs once. Their prototypes
 * do not: each leads straight to the parent's, so that `super` means the same whatever the order of the list.
 * The members that win are copied onto the composed class.
 */

/**
 * A class to extend, with the traits' members. The class wins over a trait, and a trait over the parent.
 *
 * @throws `E_TRAIT_CONFLICT` when several traits bring one member, and `prefer` does not settle it.
 * @example
 * class Talker extends withTraits(Person, [Quiet, Loud], { prefer: { talk: Quiet }, alias: { shout: [Loud, 'talk'] } }) {}
 */
export function withTraits<
  Parent extends Class,
  const Traits extends readonly Trait[],
  const Options extends Resolutions<Traits> = Empty,
>(
  Parent: Parent,
  traits: Traits & WithoutConflicts<Unsettled<Traits, NoInfer<Options>>>,
  options?: Options,
): Composed<Parent, Traits, Options>
export function withTraits(Parent: Class, given: readonly Trait[], choices: Choices = {}): Class {
  if (typeof Parent !== 'function')
    throw invalidTrait(`withTraits() takes a class to extend, not ${kindOf(Parent)}. With no parent, pass Object.`)
  const inherited = traitsOf(Parent)
  const traits = withUsed(given).filter((trait) => !inherited.includes(trait))
  const offers: Offer[] = []
  const fields = new FieldReferee()

  let Last = Parent as Constructor
  for (const trait of traits) {
    const Base = baseFor(trait, Last, Parent, offers, fields)
    const Own = trait.define(Base)
    if (typeof Own !== 'function' || !(Own.prototype instanceof Base))
      throw invalidTrait(`${trait.name} must return a class that extends the Base that it is given.`)
    const members = lineage(Own, Base).reverse().flatMap(membersOf)
    offers.push(
      ...members
        .filter((member, index) => !members.slice(index + 1).some((later) => isSameMember(later, member)))
        .map((member) => ({ ...member, trait })),
    )
    Last = Own as Constructor
  }
  const winners = resolve(offers, choices)
  fields.settle(winners, offers)

  const checked = new WeakMap<Class, PropertyKey[]>()
  class WithTraits extends Last {
    constructor(...parameters: unknown[]) {
      super(...parameters)
      fields.finish(this, traits.at(-1))
      if (!checked.has(new.target))
        checked.set(new.target, checkHost(this, lineage(new.target, WithTraits), traits, winners))
      // A field would hide a method that wins over it, from the class or from a trait.
      for (const key of checked.get(new.target) ?? []) Reflect.deleteProperty(this, key)
    }
  }
  Object.setPrototypeOf(WithTraits.prototype, Parent.prototype)
  install(WithTraits, winners)
  compositions.set(WithTraits, { traits, offers, winners })
  return WithTraits
}

/** What one trait extends. Through it, `super` reaches the traits that it uses, and then the parent. */
function baseFor(
  trait: Trait,
  Last: Constructor,
  Parent: Class,
  earlier: readonly Offer[],
  fields: FieldReferee,
): Constructor {
  const previous = earlier.at(-1)?.trait
  class Base extends Last {
    constructor(...parameters: unknown[]) {
      super(...parameters)
      fields.note(this, previous)
    }
  }
  Object.setPrototypeOf(Base.prototype, Parent.prototype)
  for (const { key } of earlier.filter(({ isStatic, key }) => isStatic && key in Parent)) {
    Object.defineProperty(Base, key, { get: () => Reflect.get(Parent, key), configurable: true })
  }
  install(
    Base,
    earlier.filter((offer) => trait.uses.includes(offer.trait)),
  )
  return Base
}

function install(Target: Class, offers: readonly Offer[]): void {
  for (const { key, isStatic, descriptor } of offers)
    if (descriptor) Object.defineProperty(isStatic ? Target : Target.prototype, key, descriptor)
}

/** Checks final and required members. Gives the keys under which an instance must have no field. */
function checkHost(
  instance: object,
  subclasses: readonly Class[],
  traits: readonly Trait[],
  winners: readonly Offer[],
): PropertyKey[] {
  const declared = subclasses.flatMap((Subclass) =>
    membersOf(Subclass).map((member) => ({ ...member, owner: Subclass.name })),
  )
  for (const offer of winners.filter(({ key, trait }) => trait.final.includes(key))) {
    const override = declared.find((member) => isSameMember(member, offer))
    if (override) throw finalError(offer, override.owner)
  }
  for (const { name, requires } of traits) {
    const isComing = (key: PropertyKey): boolean =>
      declared.some((member) => member.key === key) || subclasses.some((Subclass) => assigns(Subclass, key))
    const missing = requires.find((key) => !(key in instance) && !isComing(key))
    if (missing)
      throw new CorvelError(
        'E_TRAIT_REQUIREMENT',
        `${name} requires "${String(missing)}", which ${instance.constructor.name} does not have.`,
      )
  }
  const hasMethod = ({ key, isStatic, descriptor }: Offer): boolean =>
    !isStatic &&
    (descriptor !== undefined || declared.some((member) => member.key === key && !member.isStatic && member.descriptor))
  return winners
    .filter(hasMethod)
    .map(({ key }) => key)
    .filter((key) => Object.hasOwn(instance, key))
}

/** Where two traits have one field, the later initialiser overwrites the earlier. This puts the winner's value back. */
class FieldReferee {
  #contested: readonly Offer[] = []
  readonly #values = new WeakMap<object, Map<PropertyKey, unknown>>()

  settle(winners: readonly Offer[], offers: readonly Offer[]): void {
    this.#contested = winners.filter(
      (winner) => !winner.descriptor && offers.some((offer) => offer !== winner && isSameMember(offer, winner)),
    )
  }

  /** Called once `trait` has initialised an instance. */
  note(instance: object, trait: Trait | undefined): void {
    for (const { key } of this.#contested.filter((offer) => offer.trait === trait)) {
      if (this.#values.get(instance)?.has(key)) continue
      this.#values.set(instance, new Map(this.#values.get(instance)).set(key, Reflect.get(instance, key)))
    }
  }

  finish(instance: object, last: Trait | undefined): void {
    if (this.#contested.length === 0) return
    this.note(instance, last)
    for (const [key, value] of this.#values.get(instance) ?? []) Reflect.set(instance, key, value)
    this.#values.delete(instance)
  }
}
