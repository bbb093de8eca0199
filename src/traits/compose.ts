import { CorvelError, type Empty, kindOf } from '../support/index.js'
import { assigns, type Class, lineage, type Member, membersOf } from './members.js'
import { type Choices, finalError, isSameMember, type Offer, resolve } from './resolve.js'
import { type Composition, compositions, invalidTrait, type Trait, traitsOf, withUsed } from './trait.js'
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
  const listed = withUsed(given)
  const traits = listed.filter((trait) => !inherited.includes(trait))
  const offers: Offer[] = []
  const fields = new FieldReferee()

  let Last = Parent as Constructor
  for (const trait of traits) {
    const Base = baseFor(trait, Last, Parent, offers, fields)
    const Own = trait.define(Base)
    if (typeof Own !== 'function' || !(Own.prototype instanceof Base))
      throw invalidTrait(`${trait.name} must return a class that extends the Base that it is given.`)
    const members = lineage(Own, Base).reverse().flatMap(membersOf)
    assertOverridesAreListed(trait, members, offers)
    offers.push(
      ...members
        .filter((member, index) => !members.slice(index + 1).some((later) => isSameMember(later, member)))
        .map((member) => ({ ...member, trait })),
    )
    Last = Own as Constructor
  }
  // A listed trait that the parent has already is not applied again, but it can win a conflict and be aliased.
  const standing = lineage(Parent)
    .reverse()
    .flatMap((each) => compositions.get(each)?.offers ?? [])
    .filter((offer) => listed.includes(offer.trait))
    .filter((offer, _, all) => offers.some((own) => isSameMember(own, offer)) || isAlone(offer, all))
  const winners = resolve([...standing, ...offers], choices).filter(
    (winner) => !standing.includes(winner) || offers.some((offer) => isSameMember(offer, winner)),
  )
  fields.settle(winners, offers)

  const checked = new WeakMap<Class, PropertyKey[]>()
  class WithTraits extends Last {
    constructor(...parameters: unknown[]) {
      super(...parameters)
      fields.finish(this, traits.at(-1))
      if (!checked.has(new.target))
        checked.set(new.target, checkHost(this, new.target, WithTraits, Parent, { traits, offers, winners }))
      // A field would hide a method that wins over it, from the class or from a trait.
      for (const key of checked.get(new.target) ?? []) Reflect.deleteProperty(this, key)
    }
  }
  Object.setPrototypeOf(WithTraits.prototype, Parent.prototype)
  install(WithTraits, winners)
  compositions.set(WithTraits, { traits, offers, winners })
  return WithTraits
}

/** An override that is not listed would hide a conflict from the compiler. */
function assertOverridesAreListed(trait: Trait, members: readonly Member[], earlier: readonly Offer[]): void {
  const used = earlier.filter((offer) => trait.uses.includes(offer.trait) && !offer.isStatic)
  const inherited = [...trait.requires, ...used.map(({ key }) => key)]
  const unlisted = members.find(
    ({ key, isStatic }) => !isStatic && inherited.includes(key) && !trait.overrides.includes(key),
  )
  if (!unlisted) return
  const name = String(unlisted.key)
  throw invalidTrait(`${trait.name} replaces "${name}", which it requires or uses. Give it overrides: ['${name}'].`)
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
  for (const { key } of earlier.filter(({ isStatic }) => isStatic)) {
    Object.defineProperty(Base, key, { get: () => Reflect.get(Parent, key), configurable: true })
  }
  install(
    Base,
    trait.uses.flatMap((used) => earlier.filter((offer) => offer.trait === used)),
  )
  return Base
}

/** A conflict among the parent's own traits was settled there. */
function isAlone(offer: Offer, all: readonly Offer[]): boolean {
  return !all.some((other) => other !== offer && isSameMember(other, offer))
}

function install(Target: Class, offers: readonly Offer[]): void {
  for (const { key, isStatic, descriptor } of offers)
    if (descriptor) Object.defineProperty(isStatic ? Target : Target.prototype, key, descriptor)
}

/** Checks final and required members. Gives the keys under which an instance must have no field. */
function checkHost(
  instance: object,
  Host: Class,
  Composed: Class,
  Parent: Class,
  { traits, offers, winners }: Composition,
): PropertyKey[] {
  const subclasses = lineage(Host, Composed)
  const declared = subclasses.flatMap((Subclass) =>
    membersOf(Subclass).map((member) => ({ ...member, owner: Subclass.name })),
  )
  for (const offer of winners.filter(({ key, trait }) => trait.final.includes(key))) {
    const override = declared.find((member) => isSameMember(member, offer))
    if (override) throw finalError(offer, override.owner)
  }
  for (const trait of traits) {
    const { name, requires } = trait
    // A trait that overrides what it requires does not meet its own requirement.
    const isThere = (key: PropertyKey): boolean =>
      Object.hasOwn(instance, key) ||
      key in Parent.prototype ||
      [...offers, ...winners].some((offer) => offer.key === key && !offer.isStatic && offer.trait !== trait)
    const isComing = (key: PropertyKey): boolean =>
      declared.some((member) => member.key === key) || subclasses.some((Subclass) => assigns(Subclass, key))
    const missing = requires.find((key) => !isThere(key) && !isComing(key))
    if (missing)
      throw new CorvelError(
        'E_TRAIT_REQUIREMENT',
        `${name} requires "${String(missing)}", which ${instance.constructor.name} does not have.`,
      )
  }
  const hasMethod = ({ key, isStatic, descriptor }: Offer): boolean =>
    !isStatic &&
    (descriptor !== undefined || declared.some((member) => member.key === key && !member.isStatic && member.descriptor))
  // A function that no class declares as a field is a method that a constructor has bound.
  const fields = [...offers, ...lineage(Parent).flatMap(membersOf)].filter(({ descriptor }) => !descriptor)
  const isField = (key: PropertyKey): boolean =>
    Object.hasOwn(instance, key) &&
    (typeof Reflect.get(instance, key) !== 'function' || fields.some((field) => field.key === key))
  return winners
    .filter(hasMethod)
    .map(({ key }) => key)
    .filter(isField)
}

/** Where two traits have one field, the later initialiser overwrites the earlier. This puts the winner's value back. */
class FieldReferee {
  /** The trait is absent where the winner came with the parent. */
  #contested: readonly { readonly key: PropertyKey; readonly trait?: Trait }[] = []
  readonly #values = new WeakMap<object, Map<PropertyKey, unknown>>()

  settle(winners: readonly Offer[], offers: readonly Offer[]): void {
    this.#contested = winners
      .filter((winner) => !winner.descriptor && offers.some((offer) => offer !== winner && isSameMember(offer, winner)))
      .map((winner) => (offers.includes(winner) ? winner : { key: winner.key }))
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
