import { CorvelError } from './error.js'
import { listOf } from './text.js'

/** Items by key, in the order that each key first came. `Map.groupBy` needs Node 21. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, [Item, ...Item[]]> {
  const groups = new Map<Key, [Item, ...Item[]]>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return groups
}

/** What a path of keys leads to. It never goes into a prototype. */
export function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce<unknown>(
    (value, key) =>
      typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
    root,
  )
}

/** The choice that a setting names. `what` starts the message if it names none. */
export function choose<Choice>(what: string, name: string, choices: Readonly<Record<string, Choice>>): Choice {
  if (Object.hasOwn(choices, name)) return choices[name] as Choice
  throw new CorvelError('E_INVALID_CONFIG', `${what} is ${listOf(Object.keys(choices), 'or')}, not "${name}".`)
}
