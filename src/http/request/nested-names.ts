import { getOrInsert, occurrences } from '../../support/index.js'
import type { Limits } from '../settings.js'
import { tooDeep, tooManyFields } from './refusals.js'

/** What a form or a query string holds. */
export type Fields = Record<string, unknown>

/** The parts are kept in maps until the end, so that no name can reach a prototype or make a huge array. */
class Branch {
  readonly children = new Map<string, Branch>()
  readonly values: unknown[] = []
  #next = 0

  child(name: string): Branch {
    const key = name === '' ? String(this.#next) : name
    if (/^\d{1,9}$/.test(key)) this.#next = Math.max(this.#next, Number(key) + 1)
    return getOrInsert(this.children, key, () => new Branch())
  }
}

/**
 * Reads names such as `user[name]`, `tags[]` and `rows[0][id]`. A name that is repeated, or numbered from 0 with no gap,
 * gives a list. `__proto__` is dropped.
 */
export function nestFields(entries: Iterable<readonly [name: string, value: unknown]>, limits: Limits): Fields {
  const root = new Branch()
  let count = 0
  for (const [name, value] of entries) {
    if (++count > limits.fields) throw tooManyFields(limits)
    if (occurrences(name, '[') >= limits.depth) throw tooDeep(limits)
    const path = pathOf(name)
    if (name !== '' && !path.includes('__proto__'))
      path.reduce((branch, part) => branch.child(part), root).values.push(value)
  }
  return objectOf(root)
}

/** A name whose brackets do not pair up is one plain name. */
export function pathOf(name: string): string[] {
  const open = name.indexOf('[')
  if (open < 1 || !name.endsWith(']')) return [name]
  const parts = name.slice(open + 1, -1).split('][')
  return parts.some((part) => /[[\]]/.test(part)) ? [name] : [name.slice(0, open), ...parts]
}

function settle(branch: Branch): unknown {
  const { children, values } = branch
  if (children.size === 0) return values.length === 1 ? values[0] : values
  const items = Array.from({ length: children.size }, (_, index) => children.get(String(index)))
  return items.every((item) => item !== undefined) ? items.map(settle) : objectOf(branch)
}

function objectOf({ children }: Branch): Fields {
  return Object.fromEntries(Array.from(children, ([key, child]) => [key, settle(child)]))
}
