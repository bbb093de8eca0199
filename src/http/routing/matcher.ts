import createTree from 'find-my-way'
import type { Method } from './route.js'

type Tree = ReturnType<typeof createTree>

interface Found<Entry> {
  readonly params: Record<string, string | undefined>
  readonly store: { readonly entry: Entry; readonly rank: string }
}

const OPTIONS = { ignoreTrailingSlash: true, maxParamLength: Number.MAX_SAFE_INTEGER, allowUnsafeRegex: true }

/**
 * Finds the entry for a path. A tree holds one constrained parameter in each place, so a pattern that differs from
 * another only in its constraints goes into a further tree. Most apps have one.
 */
export class Matcher<Entry> {
  readonly #trees: Tree[] = []
  readonly #counts = new Map<string, number>()

  has(method: Method, pattern: string): boolean {
    return this.#trees.some((tree) => tree.hasRoute(method, pattern))
  }

  /** The `pattern` comes from `patternsOf()`. */
  add(method: Method, pattern: string, entry: Entry): void {
    // Each part, from the most to the least exact: fixed text, a constrained parameter, any parameter, a wildcard.
    const shape = pattern
      .replace(/\/:\w+\(\(\?:.*?\)\)(?=\/|$)/g, '/*1')
      .replace(/\/:\w+/g, '/*2')
      .replace(/\*$/, '*3')
    const rank = shape.replace(/\/[^/*]+/g, '/*0')
    const count = this.#counts.get(method + shape) ?? 0
    this.#counts.set(method + shape, count + 1)
    this.#trees[count] ??= createTree(OPTIONS)
    this.#trees[count].on(method, pattern, () => {}, { entry, rank })
  }

  find(method: Method, path: string): Found<Entry> | undefined {
    let best: Found<Entry> | undefined
    for (const tree of this.#trees) {
      const found = tree.find(method, path)
      if (found && (!best || found.store.rank < best.store.rank)) best = found
    }
    return best
  }
}
