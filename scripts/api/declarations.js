import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

// The compiler writes declaration files in one regular form, with each statement starting at the margin. So they can be
// read as text, and the report does not depend on a compiler's API.

const DECLARED = /^(?:export )?(?:declare )?(?:abstract )?(?:class|const|function|interface|namespace|type|var) (\w+)/
const LINKED = /^(?:import|export) (?:type )?\{([^}]*)\} from '([^']+)'/
// A constructor that `@internal` removed would seem to take no arguments, so these stay in the types, with a mark.
const NOT_PUBLIC = /^ *\/\*\* @private .*\n.*\n/gm
// Public types pass these along, and offer no way to look inside them.
const OPAQUE = new Set([
  'ClauseState',
  'ColumnRef',
  'Expression',
  'ModelInfo',
  'ModelState',
  'QueryState',
  'Link',
  'executorOf',
])
const modules = new Map()

/** Members that no user can reach: private ones, and those under Corvel's own symbols. */
function withoutUnreachable(statement) {
  return statement.replace(
    /\n {4}(?:#private|private |(?:readonly )?\[(?!Symbol\.)\w+\][(<:?])(?:.*\n {5,})*.*(?:\n {4}[})].*)?/g,
    '',
  )
}

function moduleAt(file) {
  if (modules.has(file)) return modules.get(file)
  const text = readFileSync(file, 'utf8')
    .replace(NOT_PUBLIC, '')
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n|^\/\/#.*/gm, '')
  const [own, links] = [new Map(), new Map()]
  for (const statement of text.split(/\n(?=[a-z])/)) {
    const [, list, from] = LINKED.exec(statement) ?? []
    for (const part of list?.split(',').filter((each) => each.trim()) ?? []) {
      const [name, alias = name] = part
        .trim()
        .replace(/^type /, '')
        .split(' as ')
      links.set(alias, { name, from, isType: /^\w+ type /.test(statement) || part.trim().startsWith('type ') })
    }
    const name = DECLARED.exec(statement)?.[1]
    const shown = withoutUnreachable(statement.trim().replace(/^(export )?(declare )?/, ''))
    if (name) own.set(name, [...(own.get(name) ?? []), shown])
  }
  return modules.set(file, { own, links }).get(file)
}

const beside = (file, specifier) => join(dirname(file), specifier.replace(/\.js$/, '.d.ts'))

/** Where a name that a file uses is declared. For one of another package, that package. */
function resolve(file, name) {
  const { own, links } = moduleAt(file)
  if (own.has(name)) return { id: `${file}#${name}`, file, name, text: own.get(name).join('\n') }
  const link = links.get(name)
  if (!link) return undefined
  return link.from.startsWith('.') ? resolve(beside(file, link.from), link.name) : { name, from: link.from }
}

/** A class that is not exported as a value can be neither made nor extended. */
function asTypeOnly(declaration) {
  const text = declaration.text?.replace(/\n {4}(protected |constructor\()(?:.*\n {5,})*.*(?:\n {4}[})].*)?/g, '')
  return { ...declaration, text, isType: true }
}

export function exportsOf(file) {
  return Array.from(moduleAt(file).links, ([name, { isType }]) =>
    isType ? asTypeOnly(resolve(file, name)) : resolve(file, name),
  )
}

/** The declarations that these refer to, however indirectly, and that are not among them. */
export function referredToBy(declarations) {
  const found = new Map(declarations.flatMap((each) => (each.id ? [[each.id, each]] : [])))
  const given = found.size
  for (const { file, text } of found.values()) {
    for (const [, from, name] of text.matchAll(
      /(?:import\(["'](\.[^"']+)["']\)\.|(?<![.\w'])(?=[A-Z])|typeof )(\w+)/g,
    )) {
      const target = resolve(from ? beside(file, from) : file, name)
      if (target?.id && !found.has(target.id) && !OPAQUE.has(target.name)) found.set(target.id, asTypeOnly(target))
    }
  }
  return [...found.values()].slice(given)
}
