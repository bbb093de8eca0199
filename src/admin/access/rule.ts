import type { Context } from '../../http/index.js'
import type { Awaitable } from '../../support/index.js'

/** Says whether a request may do something. Only `true` allows it. */
export type Rule = boolean | ((context: Context) => Awaitable<boolean>)

/** The same, asked once for each record. */
export type RecordRule<Rec> = boolean | ((record: Rec, context: Context) => Awaitable<boolean>)

export async function passes<Given extends unknown[]>(
  rule: boolean | ((...given: Given) => Awaitable<boolean>),
  ...given: Given
): Promise<boolean> {
  return (typeof rule === 'function' ? await rule(...given) : rule) === true
}

export function isRule(value: unknown): boolean {
  return value === undefined || typeof value === 'boolean' || typeof value === 'function'
}
