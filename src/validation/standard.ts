import type { StandardSchemaV1 } from '@standard-schema/spec'
import { type Awaitable, andThen, sentenceCase, valueAt } from '../support/index.js'
import { Faults, NO_FIELD } from './error.js'

/** The keys that lead to an issue. */
export function pathOf({ path = [] }: StandardSchemaV1.Issue): PropertyKey[] {
  return path.map((part) => (typeof part === 'object' ? part.key : part))
}

/**
 * Gives what a Zod schema, or any Standard Schema, makes of a value.
 *
 * @throws {ValidationError} with every issue that the schema found.
 */
export function validate<Output>(schema: StandardSchemaV1<unknown, Output>, input: unknown): Awaitable<Output> {
  return andThen(schema['~standard'].validate(input), (result) => {
    if (!result.issues) return result.value
    const faults = new Faults()
    for (const issue of result.issues) {
      const path = pathOf(issue)
      // Zod's words for a missing value are meant for programmers.
      const isMissing =
        path.length > 0 && valueAt(input, path) === undefined && /^Invalid (input|option)\b/.test(issue.message)
      faults.add(
        path.map(String).join('.') || NO_FIELD,
        isMissing ? `${sentenceCase(String(path.at(-1)))} is required.` : issue.message,
      )
    }
    if (faults.isEmpty) faults.add(NO_FIELD, 'The input is not valid.')
    return faults.throwIfAny() as never
  })
}
