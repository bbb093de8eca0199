export type Class = abstract new (...parameters: never[]) => object

/** A member of a class's instances or of the class itself. A field has no descriptor until there is an instance. */
export interface Member {
  readonly key: PropertyKey
  readonly isStatic: boolean
  readonly descriptor?: PropertyDescriptor
}

const BUILT_IN = ['constructor', 'length', 'name', 'prototype']

// Comments, strings, templates, and a regular expression where a value may start.
const TEXT =
  /\/\/.*|\/\*[\s\S]*?\*\/|(["'`])(?:\\[\s\S]|(?!\1)[^\\])*\1|(?<=[=(,:!&|?>;{[]\s*|return\s+)\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\\n])+\//g
const FIELD =
  /(?:^|[;}]|(?<=[\w$)\]]) *\n)\s*(?!static\b)([\p{ID_Start}_$][\p{ID_Continue}$]*)(?= *(?:=(?!>)|;|\n|$))/gu

/** The members that a class declares itself. */
export function membersOf(Declared: Class): Member[] {
  const described = (owner: object, isStatic: boolean): Member[] =>
    Reflect.ownKeys(owner)
      .filter((key) =>
        isStatic ? !BUILT_IN.includes(key as string) && key !== Symbol.for('Symbol.metadata') : key !== 'constructor',
      )
      .map((key) => ({ key, isStatic, descriptor: Reflect.getOwnPropertyDescriptor(owner, key) }))
  return [
    ...described(Declared.prototype, false),
    ...fieldsOf(Declared).map((key) => ({ key, isStatic: false })),
    ...described(Declared, true),
  ]
}

/** Whether a class's own code assigns `this.<key>`, or may do so with `Object.assign`. */
export function assigns(Declared: Class, key: PropertyKey): boolean {
  const code = codeOf(Declared)
  const names = Array.from(code.matchAll(/\bthis\.([\p{ID_Continue}$]+)\s*=(?!=)/gu), ([, name]) => name)
  return names.includes(String(key)) || /\bObject\.assign\(\s*this\s*,/.test(code)
}

/** The class and those that it extends, up to but not including `Base`. */
export function lineage(Derived: Class, Base?: Class): Class[] {
  return Derived === Base || Derived === Function.prototype
    ? []
    : [Derived, ...lineage(Object.getPrototypeOf(Derived), Base)]
}

/** JavaScript reports a class's fields only by running their initialisers, which may do anything. So its text is read. */
function fieldsOf(Declared: Class): string[] {
  const code = codeOf(Declared)
  let depth = 0
  let body = ''
  for (const character of code) {
    if (')]}'.includes(character)) depth--
    // What is left of each member is its outline. A class's body is the last thing in its text.
    if (depth === 1) body += character
    if ('([{'.includes(character) && depth++ === 0) body = ''
  }
  return code.startsWith('class') ? Array.from(body.matchAll(FIELD), ([, name]) => name as string) : []
}

function codeOf(Declared: Class): string {
  return Function.prototype.toString.call(Declared).replace(TEXT, (text) => (/^\/[/*]/.test(text) ? '' : '0'))
}
