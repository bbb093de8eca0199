import { ForeignKeyViolationError } from '../../database/index.js'
import { HttpError } from '../../http/index.js'
import type { Grant } from '../access/grant.js'
import type { Row } from '../records/row.js'
import { inWorkableOrder } from '../writing/order.js'
import { assertAllowed, type Writer } from '../writing/writer.js'
import { type Consequence, consequencesOf } from './consequences.js'

export function movesToTrash({ resource }: Grant, rows: readonly Row[]): boolean {
  return resource.hasTrash && !rows.some(({ isTrashed }) => isTrashed)
}

/** What would happen to other rows. Moving records to the trash does nothing to any. */
export async function foresee(grant: Grant, rows: readonly Row[]): Promise<Consequence[]> {
  for (const row of rows) await assertAllowed('delete', row)
  return movesToTrash(grant, rows) ? [] : consequencesOf(grant, rows)
}

/** @throws {HttpError} 409 if other rows depend on them, and 403 if that would delete what the visitor may not. */
export async function deleteRows(writer: Writer, grant: Grant, rows: readonly Row[]): Promise<void> {
  const consequences = await foresee(grant, rows)
  const having = (effect: Consequence['effect']): string =>
    consequences
      .filter((each) => each.effect === effect)
      .map(summaryOf)
      .join(', ')
  if (having('forbidden'))
    throw new HttpError(403, `This would also delete or change what you may not: ${having('forbidden')}.`)
  const effects = Object.entries({
    went: having('deleted'),
    'lost their link': having('cleared'),
    'may have gone': having('unknown'),
  }).filter(([, what]) => what)
  const note =
    effects
      .map(([verb, what]) => `With ${rows.length === 1 ? 'it' : `these ${rows.length}`} ${verb} ${what}`)
      .join('. ') || undefined

  // The database has the last word: a model's hook may remove the rows that seem to block.
  const [failure] = await inWorkableOrder(rows, (row) =>
    grant.resource.db
      .transaction(() => writer.delete(row, note))
      .catch((error) => {
        // An earlier record has taken this one with it.
        if (error.code === 'E_MODEL_NOT_FOUND') return writer.log(row, 'delete', [])
        if (error instanceof ForeignKeyViolationError) return error
        throw error
      })
      .then((error) => error ?? undefined),
  )
  if (failure) throw inUse(having('blocks'))
}

export function inUse(by = ''): HttpError {
  return new HttpError(409, `Nothing was changed, because other rows depend on this${by && `: ${by}`}.`, {
    code: 'E_IN_USE',
  })
}

/** `2 in Album`. */
export function summaryOf({ label, count, isMore }: Consequence): string {
  return count === null
    ? label === null
      ? 'records that you may not see'
      : `rows of ${label}`
    : `${isMore ? 'more than ' : ''}${count.toLocaleString('en')} in ${label}`
}
