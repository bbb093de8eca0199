import { column } from 'corvel/database'

export const entries = {
  id: column.id(),
  transfer: column.integer(),
  amount: column.integer(),
  memo: column.string().nullable(),
}
