import pluralize from 'pluralize'
import { Model } from '../orm/index.js'
import { snakeCase } from '../support/index.js'

/** What a generated file imports or the language needs, and so no class of its own may be called. */
const TAKEN_CLASSES = [
  'Array',
  'Boolean',
  'Buffer',
  'Date',
  'Error',
  'Function',
  'Index',
  'Number',
  'Object',
  'Promise',
  'String',
  'Symbol',
]

/** One name, in each of the cases that code needs. */
export class Name {
  readonly #words: readonly string[]

  constructor(text: string) {
    this.#words = snakeCase(text)
      .split(/[^\p{L}\p{M}\p{Nd}]+/u)
      .filter(Boolean)
  }

  get singular(): Name {
    return new Name(pluralize.singular(this.words))
  }

  get plural(): Name {
    return new Name(pluralize.plural(this.words))
  }

  /** `blog post`. */
  get words(): string {
    return this.#words.join(' ')
  }

  get kebab(): string {
    return this.#words.join('-')
  }

  get snake(): string {
    return this.#words.join('_')
  }

  get pascal(): string {
    return this.#words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
  }

  get camel(): string {
    return this.pascal.charAt(0).toLowerCase() + this.pascal.slice(1)
  }
}

export function isClassName(name: string): boolean {
  return /^\p{L}/u.test(name) && !TAKEN_CLASSES.includes(name)
}

/** Whether a model can have a column or a relation of this name. */
export function isPropertyName(name: string): boolean {
  return /^\p{L}/u.test(name) && name !== 'then' && !(name in Model.prototype)
}
