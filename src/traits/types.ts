import type { Intersection } from '../support/index.js'
import type { Class } from './members.js'
import type { Trait } from './trait.js'

// biome-ignore lint/suspicious/noExplicitAny: a trait passes on whatever its host's constructor takes
export type Constructor<Instance = object> = new (...parameters: any[]) => Instance

type Part<Traits, Name extends keyof Trait['~types']> = Traits extends Trait ? Traits['~types'][Name] : never

export type InstanceOf<Traits> = Intersection<Part<Traits, 'instance'>>

/** What a trait's class extends: the members that it requires, and those of the traits that it uses. */
export type BaseOf<Host, Uses extends readonly Trait[]> = Constructor<Host & InstanceOf<Uses[number]>>

export type Inherited<Host, Uses extends readonly Trait[]> = keyof Host | keyof InstanceOf<Uses[number]>

export type TraitOf<
  Name extends string,
  Made extends Class,
  Host,
  Uses extends readonly Trait[],
  Overridden extends PropertyKey,
> = Trait<{
  // In a union, a plain `string` would swallow the other traits' names.
  name: string extends Name ? string & { readonly isComputed: true } : Name
  instance: InstanceType<Made>
  statics: Omit<Made, 'prototype'> & Intersection<Part<Uses[number], 'statics'>>
  own: Exclude<keyof InstanceType<Made>, Inherited<Host, Uses>> | Overridden
  ownStatics: Exclude<keyof Made, 'prototype'>
  uses: Everything<Uses[number]>
}>

type Everything<Traits> = Traits | Part<Traits, 'uses'>

/** A static and an instance member of one name are no rivals. */
type Side = 'own' | 'ownStatics'

export interface Resolutions<Traits extends readonly Trait[]> {
  /** The trait whose member wins. Where more than two bring it, list them all, the winner first. */
  readonly prefer?: { readonly [Member in Part<Everything<Traits[number]>, Side>]?: Trait | readonly Trait[] }
  /** Keeps a trait's method under another name. */
  readonly alias?: Readonly<Record<string, AliasOf<Everything<Traits[number]>>>>
}

type AliasOf<Each> = Each extends Trait
  ? readonly [Each, keyof Part<Each, 'instance'> | keyof Part<Each, 'statics'>]
  : never

type Owners<All, Member, Among extends Side> = All extends Trait
  ? Member extends All['~types'][Among]
    ? All
    : never
  : never

/** A trait overrides those that it uses, so they are no rivals of its. */
type Bringers<Owning> = Exclude<Part<Owning, 'name'>, Part<Part<Owning, 'uses'>, 'name'>>

/** Traits of one name, such as two `accessors()` of the same properties, are told apart only by their places in the list. */
type Repeated<Traits, Among extends Side> = Traits extends readonly [infer First, ...infer Rest]
  ?
      | (Part<First, Among> & Part<Extract<Rest[number], { '~types': { name: Part<First, 'name'> } }>, Among>)
      | Repeated<Rest, Among>
  : never

type IsSeveral<Union, Whole = Union> = Union extends unknown ? ([Whole] extends [Union] ? false : true) : never

type Preferred<Options, Member> = Options extends { prefer: Record<Member & PropertyKey, infer Given> } ? Given : never

type Winner<Given> = Given extends readonly [infer First, ...unknown[]] ? First : Given

type Aliases<Options> = Options extends { alias: infer Given } ? Given : Record<never, never>

/** The traits that the options name for a member, as its winner, its losers or its aliases. */
type Named<Options, Member> = Part<
  | (Preferred<Options, Member> extends infer Given
      ? Given extends readonly unknown[]
        ? Given[number]
        : Given
      : never)
  | Extract<Aliases<Options>[keyof Aliases<Options>], readonly [unknown, Member]>[0],
  'name'
>

/** The members that several traits bring, and that the options do not settle. */
export type Unsettled<Traits extends readonly Trait[], Options> =
  UnsettledAmong<Traits, Options, 'own'> | UnsettledAmong<Traits, Options, 'ownStatics'>

type UnsettledAmong<
  Traits extends readonly Trait[],
  Options,
  Among extends Side,
  All = Everything<Traits[number]>,
  Member = Part<All, Among>,
> = Member extends unknown
  ? Contested<Member, Bringers<Owners<All, Member, Among>>, Repeated<Traits, Among>, Options>
  : never

type Contested<Member, Rivals, Twice, Options> = true extends IsSeveral<Rivals> | (Member extends Twice ? true : never)
  ? [Preferred<Options, Member>] extends [never]
    ? Member
    : true extends IsSeveral<Exclude<Rivals, Part<Winner<Preferred<Options, Member>>, 'name'>>>
      ? [Exclude<Rivals, Named<Options, Member>>] extends [never]
        ? never
        : Member
      : never
  : never

export type WithoutConflicts<Members> = [Members] extends [never]
  ? unknown
  : { readonly 'Several traits bring this member; settle it with prefer': Members }

type Winners<Options> = Options extends { prefer: infer Given } ? Winner<Given[keyof Given]> : never

type Aliased<Options, Side extends 'instance' | 'statics'> = {
  [Name in keyof Aliases<Options> as Aliases<Options>[Name] extends readonly [infer From, infer Member]
    ? Member extends keyof Part<From, Side>
      ? Name
      : never
    : never]: Aliases<Options>[Name] extends readonly [infer From, infer Member]
    ? Part<From, Side>[Member & keyof Part<From, Side>]
    : never
}

/** The members of an instance that lose to one of another type. An intersection of the two would fit neither. */
type Displaced<Instance, Options, Member = keyof Instance> = Member extends keyof Instance
  ? Part<Winner<Preferred<Options, Member>>, 'instance'> extends infer Rival
    ? [Rival] extends [Record<Member, Instance[Member]>]
      ? never
      : Member
    : never
  : never

type Undisplaced<Instance, Options> = Instance extends unknown
  ? [Displaced<Instance, Options>] extends [never]
    ? Instance
    : Omit<Instance, Displaced<Instance, Options>>
  : never

type InstancesOf<Traits, Options> = Intersection<Undisplaced<Part<Traits, 'instance'>, Options>>

/** An intersection picks its first member that fits, so the winners come first, and the parent last. */
export type Composed<Parent extends Class, Traits extends readonly Trait[], Options> = Intersection<
  Part<Traits[number], 'statics'>
> &
  Aliased<Options, 'statics'> &
  Omit<Parent, 'prototype'> &
  (new (
    ...parameters: ConstructorParameters<Parent>
  ) => InstancesOf<Winners<Options>, Options> &
    InstancesOf<Traits[number], Options> &
    Aliased<Options, 'instance'> &
    InstanceType<Parent>)
