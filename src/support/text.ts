/** `teamId` → `team_id`, `avatarURL` → `avatar_url`. */
export function snakeCase(name: string): string {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1_$2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1_$2')
    .toLowerCase()
}

/** `UnitPrice` and `unit_price` → `Unit price`. */
export function sentenceCase(name: string): string {
  const words = snakeCase(name).replaceAll('_', ' ').trim()
  return words ? words.charAt(0).toUpperCase() + words.slice(1) : name
}

/** Cuts text to `length` characters, ending in an ellipsis where it was cut. */
export function truncate(text: string, length: number): string {
  if (text.length <= length) return text
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`
}

/** `"a", "b" or "c"`. */
export function listOf(names: Iterable<string>, conjunction: 'and' | 'or'): string {
  const quoted = Array.from(names, (name) => `"${name}"`)
  return quoted.length < 2 ? quoted.join('') : `${quoted.slice(0, -1).join(', ')} ${conjunction} ${quoted.at(-1)}`
}

/** How often a character is in a text. Unlike `split`, it takes no memory. */
export function occurrences(text: string, character: string): number {
  let count = 0
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++
  return count
}
