import { AssertionError } from 'node:assert'
import { type Empty, listOf } from '../support/index.js'
import {
  type Class,
  compositions,
  type InstanceOf,
  lineage,
  membersOf,
  type Resolutions,
  type Trait,
  traitsOf,
  type Unsettled,
  type WithoutConflicts,
  withTraits,
} from '../traits/index.js'

/**
 * An object that has nothing but these traits, and the `members` that they require or call through `super`.
 *
 * @example
 * traitHost([Greets], { name: 'a name' }).greet()
 */
export function traitHost<
  const Traits extends readonly Trait[],
  Members extends object,
  const Options extends Resolutions<Traits> = Empty,
>(
  traits: Traits & WithoutConflicts<Unsettled<Traits, NoInfer<Options>>>,
  members?: Members,
  options?: Options,
): InstanceOf<Traits[number]> & Members {
  class Host {}
  Object.defineProperties(Host.prototype, Object.getOwnPropertyDescriptors(members ?? {}))
  const Composed = (withTraits as (...parameters: unknown[]) => new () => unknown)(Host, traits, options)
  return new Composed() as InstanceOf<Traits[number]> & Members
}

/** Asserts that a class has a trait's methods just as the trait wrote them, so that the trait's own tests cover it. */
export function assertUsesTrait(Host: Class, trait: Trait): void {
  if (!traitsOf(Host).includes(trait)) throw new AssertionError({ message: `${Host.name} does not use ${trait.name}.` })
  const classes = lineage(Host)
  const place = classes.findIndex((each) => compositions.get(each)?.traits.includes(trait))
  const { offers = [], winners = [] } = compositions.get(classes[place] as Class) ?? {}
  const declared = classes.slice(0, place).flatMap(membersOf)
  const overridden = offers.filter(
    (offer) =>
      offer.trait === trait &&
      offer.descriptor &&
      (!winners.includes(offer) ||
        declared.some(({ key, isStatic }) => key === offer.key && isStatic === offer.isStatic)),
  )
  if (overridden.length === 0) return
  throw new AssertionError({
    message: `${Host.name} overrides ${listOf(
      overridden.map(({ key }) => String(key)),
      'and',
    )} of ${trait.name}.`,
  })
}
