import { CorvelError, listOf } from '../support/index.js'
import type { Member } from './members.js'
import { invalidTrait, type Trait } from './trait.js'

/** A member, and the trait that brings it. */
export interface Offer extends Member {
  readonly trait: Trait
}

export interface Choices {
  readonly prefer?: Readonly<Record<PropertyKey, Trait | readonly Trait[] | undefined>>
  readonly alias?: Readonly<Record<PropertyKey, readonly [Trait, PropertyKey]>>
}

/** One offer for each member. The order of the offers makes no difference. */
export function resolve(offers: readonly Offer[], choices: Choices): Offer[] {
  const stray = Reflect.ownKeys(choices.prefer ?? {}).find((key) => !offers.some((offer) => offer.key === key))
  if (stray) throw invalidTrait(`prefer names "${String(stray)}", which none of the traits has.`)
  const winners = offers.filter(
    (offer) =>
      winnerAmong(
        offers.filter((other) => isSameMember(other, offer)),
        choices,
      ) === offer,
  )

  const aliases = Object.entries(choices.alias ?? {}).map(([key, [trait, original]]): Offer => {
    const offer = offers.findLast(
      (each) => each.key === original && (each.trait === trait || trait.uses?.includes(each.trait)),
    )
    if (!offer?.descriptor)
      throw invalidTrait(
        `The alias "${key}" needs a method "${String(original)}" of ${trait?.name}, and that trait in the list.`,
      )
    const rival = winners.find((winner) => isSameMember(winner, { ...offer, key }))
    if (rival)
      throw new CorvelError(
        'E_TRAIT_CONFLICT',
        `The alias "${key}" is also a member of ${rival.trait.name}. Choose another name.`,
      )
    return { ...offer, key }
  })
  return [...winners, ...aliases]
}

export function isSameMember(left: Member, right: Member): boolean {
  return left.key === right.key && left.isStatic === right.isStatic
}

export function finalError({ key, trait }: Offer, overrider: string): CorvelError {
  return new CorvelError('E_TRAIT_FINAL', `"${String(key)}" is final in ${trait.name}, but ${overrider} overrides it.`)
}

function winnerAmong(offers: readonly Offer[], { prefer = {}, alias = {} }: Choices): Offer | undefined {
  // A trait overrides those that it uses, as a class does.
  const rivals = offers.filter((offer) => !offers.some((other) => other.trait.uses.includes(offer.trait)))
  const { key } = offers[0] as Offer
  const listed = Object.hasOwn(prefer, key) ? [prefer[key] ?? []].flat() : []
  const offerOf = (trait: Trait): Offer | undefined =>
    offers.findLast((offer) => offer.trait === trait || trait.uses?.includes(offer.trait))
  const winner = listed[0] ? offerOf(listed[0]) : rivals.length === 1 ? rivals[0] : undefined
  if (listed[0] && !winner)
    throw invalidTrait(
      `prefer gives "${String(key)}" to ${listed[0].name}, which is not among the traits that bring it.`,
    )

  // Naming a winner settles a conflict of two. With more, each must be named, so that one added later is noticed.
  const named = [
    ...listed,
    ...Object.values(alias).flatMap(([trait, original]) => (original === key ? [trait] : [])),
  ].map(offerOf)
  if (!winner || (rivals.length > 2 && rivals.some((offer) => !named.includes(offer)))) {
    const names = rivals.map(({ trait }) => trait.name)
    const fix = names.length > 2 ? `[${names.join(', ')}] }, the winner first` : `${names[0]} }`
    throw new CorvelError(
      'E_TRAIT_CONFLICT',
      `${listOf(names, 'and')} each bring "${String(key)}". Settle it with prefer: { ${String(key)}: ${fix}.`,
    )
  }
  const fixed = offers.find((offer) => offer !== winner && offer.trait.final.includes(key))
  if (fixed) throw finalError(fixed, winner.trait.name)
  return winner
}
