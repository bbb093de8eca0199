import type { Ambient } from '../support/index.js'
import type { Class } from './members.js'
import type { Constructor } from './types.js'

// `keyof` leaves out `protected` and `private` members, so a conflict over one could not be a compile error.

/** Inferring back through a mapped type copies the public and `#private` members, and not those two kinds. */
type Copy<Type> = Type extends Mapped<infer Members> | object ? Members & object : never

type Mapped<Members> = { [Key in keyof Members]: Members[Key] }

/** Any class with a `#private` member. */
type Probe = Ambient<unknown>

type IsSeenWhole<Made extends Class, Host> = [
  Copy<InstanceType<Made>> & Host,
  Copy<Made> & Constructor<never>,
] extends [InstanceType<Made>, Made]
  ? true
  : // A compiler that did not copy `#private` members would refuse sound traits. With that one, nothing is refused.
    Copy<Probe> extends Probe
    ? false
    : true

/** `Host` is all that the trait inherits, which may have such members. */
export type WithoutUnseenMembers<Made extends Class, Host> =
  IsSeenWhole<Made, Host> extends true
    ? unknown
    : { readonly 'A trait cannot have a protected or private member; make it public or #private': never }
