import type { StandardSchemaV1 } from '@standard-schema/spec'
import { CorvelError, type Empty, kindOf } from '../support/index.js'
import type { Class } from './members.js'
import { invalidTrait, Trait } from './trait.js'
import type { Constructor } from './types.js'

export interface AccessorOptions {
  /** `String`, `Number`, `Boolean`, `Array`, `Object`, a class or a Standard Schema. Without it, any value will do. */
  readonly type?: Class | StandardSchemaV1
  readonly getter?: boolean
  readonly setter?: boolean
  /** Makes the first value, for each instance. */
  readonly default?: () => unknown
}

type ValueOf<Options, Side extends 'input' | 'output'> = Options extends { type: infer Type }
  ? Type extends StandardSchemaV1
    ? NonNullable<Type['~standard']['types']>[Side]
    : Type extends StringConstructor
      ? string
      : Type extends NumberConstructor
        ? number
        : Type extends BooleanConstructor
          ? boolean
          : Type extends ArrayConstructor
            ? unknown[]
            : Type extends ObjectConstructor
              ? object
              : InstanceType<Extract<Type, Class>>
  : unknown

type Getter<Name, Options, Unset> = Options extends { getter: false }
  ? Empty
  : { [Key in `get${Capitalize<Name & string>}`]: () => ValueOf<Options, 'output'> | Unset }

type Accessors<Properties> = {
  [Name in keyof Properties as Properties[Name] extends { getter: false }
    ? never
    : `get${Capitalize<Name & string>}`]: () =>
    | ValueOf<Properties[Name], 'output'>
    | (Properties[Name] extends { default: unknown } ? never : undefined)
} & {
  /** After a setter, its getter is known to have a value. */
  [Name in keyof Properties as Properties[Name] extends { setter: false }
    ? never
    : `set${Capitalize<Name & string>}`]: <Self>(
    this: Self,
    value: ValueOf<Properties[Name], 'input'>,
  ) => Getter<Name, Properties[Name], never> & Self
}

const BUILT_IN = new Map<unknown, { words: string; test: (value: unknown) => boolean }>([
  [String, { words: 'a string', test: (value) => typeof value === 'string' }],
  [Number, { words: 'a number', test: (value) => typeof value === 'number' && !Number.isNaN(value) }],
  [Boolean, { words: 'a boolean', test: (value) => typeof value === 'boolean' }],
  [Array, { words: 'an array', test: Array.isArray }],
  [
    Object,
    { words: 'an object', test: (value) => typeof value === 'object' && value !== null && !Array.isArray(value) },
  ],
])

/**
 * A trait with a chainable `getFoo()` and `setFoo()` for each property. The value is kept in `this.foo`, which the
 * class can declare as it likes. A setter throws `E_INVALID_PROPERTY` for a value of another type.
 *
 * @example
 * class Account extends withTraits(Object, [accessors({ email: { type: String }, id: { type: Number, setter: false } })]) {}
 */
export function accessors<const Properties extends Readonly<Record<string, AccessorOptions>>>(
  properties: Properties & {
    readonly [Name in keyof Properties]: { readonly default?: () => ValueOf<Properties[Name], 'output'> }
  },
): Trait<{
  name: `accessors(${string})` & { of?: keyof Properties }
  instance: Accessors<Properties>
  statics: Empty
  own: keyof Accessors<Properties>
  ownStatics: never
  uses: never
}> {
  const entries = Object.entries<AccessorOptions>(properties)
  const define = (Base: Constructor): Class => {
    class WithAccessors extends Base {
      constructor(...parameters: unknown[]) {
        super(...parameters)
        for (const [name, options] of entries) {
          if (options.default && Reflect.get(this, name) === undefined) Reflect.set(this, name, options.default())
        }
      }
    }
    for (const [name, options] of entries) defineAccessors(WithAccessors.prototype, name, options)
    return WithAccessors
  }
  return new Trait(`accessors(${Object.keys(properties).join(', ')})`, define, {})
}

function defineAccessors(
  prototype: object,
  name: string,
  { type, getter = true, setter = true }: AccessorOptions,
): void {
  if (type !== undefined && typeof type !== 'function' && !type?.['~standard']) {
    throw invalidTrait(
      `The type of "${name}" is ${kindOf(type)}. Use String, Number, Boolean, Array, Object, a class or a Standard Schema.`,
    )
  }
  const suffix = name.charAt(0).toUpperCase() + name.slice(1)
  const add = (key: string, value: unknown): unknown =>
    Object.defineProperty(prototype, key, { value, writable: true, configurable: true })
  if (getter) {
    add(`get${suffix}`, function (this: Record<string, unknown>) {
      return this[name]
    })
  }
  if (setter) {
    add(`set${suffix}`, function (this: Record<string, unknown>, value: unknown) {
      this[name] = type ? checked(name, type, value) : value
      return this
    })
  }
}

function checked(name: string, type: Class | StandardSchemaV1, value: unknown): unknown {
  const refuse = (expected: string): never => {
    throw new CorvelError('E_INVALID_PROPERTY', `"${name}" expects ${expected}, but got ${kindOf(value)}.`)
  }
  if (!('~standard' in type)) {
    const { words, test } = BUILT_IN.get(type) ?? {
      words: `an instance of ${type.name}`,
      test: () => value instanceof type,
    }
    return test(value) ? value : refuse(words)
  }
  const result = type['~standard'].validate(value)
  if (result instanceof Promise) {
    result.catch(() => {})
    throw invalidTrait(`The schema of "${name}" is async, and a setter cannot wait.`)
  }
  return result.issues
    ? refuse(`what its schema allows (${result.issues.map(({ message }) => message).join('; ')})`)
    : result.value
}
