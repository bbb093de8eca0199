import { CorvelError } from '../../support/index.js'
import { Query } from './query.js'
import { Readable } from './readable.js'

/**
 * The methods that an app has added to every query. Declare each here, then define it with `macro()`.
 *
 * @example
 * declare module 'corvel/database' {
 *   interface QueryMacros { since(date: Date): this }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps add to it
export interface QueryMacros {}

type Macro<Method> = Method extends (...parameters: infer Parameters) => infer Result
  ? (query: Query, ...parameters: Parameters) => Result extends QueryMacros ? Query : Result
  : never

/**
 * Adds a method to every query, of tables and of models.
 *
 * @example
 * macro('since', (query, date) => query.where('created_at', '>=', date))
 */
export function macro<Name extends keyof QueryMacros>(name: Name, method: Macro<QueryMacros[Name]>): void {
  if (name in Query.prototype) {
    throw new CorvelError(
      'E_MACRO_TAKEN',
      `Queries already have a method called "${String(name)}". Choose another name.`,
    )
  }
  Object.defineProperty(Readable.prototype, name, {
    value(this: Query, ...parameters: unknown[]): unknown {
      return (method as (query: Query, ...parameters: unknown[]) => unknown)(this, ...parameters)
    },
  })
}
