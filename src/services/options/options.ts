import type { StandardSchemaV1 } from '@standard-schema/spec'
import { facade } from '../../container/index.js'
import { CorvelError, kindOf, nowMs, pack, unpack } from '../../support/index.js'
import { ValidationError, validate } from '../../validation/index.js'
import type { OptionStore } from './store.js'

const MAX_CACHED = 10_000

/** An option with a schema and a default. Make one with `option()`. */
export interface Option<Value = unknown> {
  readonly name: string
  readonly schema: StandardSchemaV1<unknown, Value>
  readonly default: Value
}

/**
 * @example
 * const siteTitle = option('site.title', z.string().min(1), 'My site')
 */
export function option<Value>(
  name: string,
  schema: StandardSchemaV1<unknown, Value>,
  fallback: NoInfer<Value>,
): Option<Value> {
  return { name, schema, default: fallback }
}

export interface OptionsConfig {
  /** Options whose schemas and defaults hold even where they are used by name. */
  readonly declared?: readonly Option[]
  /** How long a read is kept, and so how soon another process sees a change. Default 5. */
  readonly cacheSeconds?: number
}

/** Named settings that last. A value comes back as the type that went in. */
export class OptionRegistry {
  readonly declared: readonly Option[]
  readonly #store: OptionStore
  readonly #cacheMs: number
  #cache = new Map<string, { readonly text: string | undefined; readonly until: number }>()

  /** @private The app makes it. */
  constructor(store: OptionStore, { declared = [], cacheSeconds = 5 }: OptionsConfig = {}) {
    this.declared = declared
    this.#store = store
    this.#cacheMs = cacheSeconds * 1000
  }

  /** The value, or else the default. */
  get<Value>(option: Option<Value>): Promise<Value>
  get<Value = unknown>(name: string): Promise<Value | undefined>
  get<Value>(name: string, fallback: Value): Promise<Value>
  async get(which: string | Option, fallback?: unknown): Promise<unknown> {
    const text = await this.#read(nameOf(which))
    if (text !== undefined) return unpack(text)
    return fallback === undefined ? unpack(pack(this.#declaration(which)?.default)) : fallback
  }

  /** Whether a value is stored. A default is not. */
  async has(which: string | Option): Promise<boolean> {
    return (await this.#read(nameOf(which))) !== undefined
  }

  /** Every stored option, and the default of each declared one that is not. */
  async all(): Promise<Record<string, unknown>> {
    const defaults = this.declared.map((each): [string, string] => [each.name, pack(each.default)])
    return Object.fromEntries([...defaults, ...(await this.#store.all())].map(([name, text]) => [name, unpack(text)]))
  }

  /** Stores a value unless the name is taken, and gives whether it did. Of many callers at once, exactly one does. */
  async add<Value>(which: string | Option<Value>, value: NoInfer<Value>): Promise<boolean> {
    return this.#changing(this.#store.add(nameOf(which), await this.#checked(which, value)))
  }

  /** Stores a value, whether or not there was one. */
  async update<Value>(which: string | Option<Value>, value: NoInfer<Value>): Promise<void> {
    await this.#changing(this.#store.write(nameOf(which), await this.#checked(which, value)))
  }

  /** Gives whether it was there. */
  async delete(which: string | Option): Promise<boolean> {
    return this.#changing(this.#store.delete(nameOf(which)))
  }

  async #read(name: string): Promise<string | undefined> {
    if (this.#store.isTentative) return this.#store.read(name)
    // If there is a change meanwhile, what is read goes into the map that was thrown away.
    const cache = this.#cache
    const asked = nowMs()
    const kept = cache.get(name)
    if (kept && kept.until > asked) return kept.text
    const text = await this.#store.read(name)
    if (cache.size >= MAX_CACHED) cache.clear()
    cache.set(name, { text, until: asked + this.#cacheMs })
    return text
  }

  async #changing<Result>(change: Promise<Result>): Promise<Result> {
    const result = await change
    await this.#store.whenSettled(() => {
      this.#cache = new Map()
    })
    return result
  }

  async #checked(which: string | Option, value: unknown): Promise<string> {
    const name = nameOf(which)
    if (value === undefined)
      throw new CorvelError('E_UNDEFINED_VALUE', `The value of "${name}" is undefined. Store null, or use delete().`)
    const schema = this.#declaration(which)?.schema
    try {
      return pack(schema ? await validate(schema, value) : value)
    } catch (error) {
      throw error instanceof ValidationError
        ? new ValidationError({ [name]: Object.values(error.errors).flat() })
        : error
    }
  }

  #declaration(which: string | Option): Option | undefined {
    return typeof which === 'string' ? this.declared.find(({ name }) => name === which) : which
  }
}

/** The current app's options. */
export const Options: OptionRegistry = facade(OptionRegistry)

function nameOf(which: string | Option): string {
  const name: unknown = typeof which === 'string' ? which : which?.name
  if (typeof name === 'string' && /^[^\0\p{Surrogate}]{1,255}$/u.test(name)) return name
  throw new CorvelError(
    'E_INVALID_OPTION',
    `An option's name is text of 1 to 255 characters, not ${typeof name === 'string' ? 'this' : kindOf(name)}.`,
  )
}
