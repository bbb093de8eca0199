import { isDeepStrictEqual } from 'node:util'
import type { AnyRecord } from '../../orm/index.js'
import type { MailMessage } from '../mail/index.js'

/** For each channel, what it is to deliver. Giving `undefined`, `null` or `false` skips that channel for that recipient. */
export interface Renderers<Data, Recipient> {
  /** It goes to the recipient's `email`, unless it has a `to`. */
  readonly mail?: (
    data: Data,
    recipient: Recipient,
  ) => (Omit<MailMessage, 'to'> & Partial<MailMessage>) | undefined | null | false
  /** What is kept in the recipient's inbox. */
  readonly database?: (data: Data, recipient: Recipient) => unknown
  readonly [channel: string]: ((data: Data, recipient: Recipient) => unknown) | undefined
}

export interface NotificationKind<Data = never, Recipient = never> {
  /** It is stored with subscriptions and in inboxes, so it must not change. */
  readonly name: string
  readonly channels: Renderers<Data, Recipient>
}

/** Each field that it names must have that value, or one of that list. */
export type Filter<Data> = { readonly [Key in keyof Data]?: Data[Key] | readonly Data[Key][] }

/**
 * @example
 * const orderPlaced = notification<{ id: number; type: string }, User>('order-placed', {
 *   mail: ({ id }) => ({ subject: `Order ${id}`, html: <p>It has been placed.</p> }),
 *   database: (order) => order,
 * })
 */
export function notification<Data, Recipient extends AnyRecord = AnyRecord>(
  name: string,
  channels: Renderers<Data, Recipient>,
): NotificationKind<Data, Recipient> {
  return { name, channels }
}

export function matches(filter: object, data: unknown): boolean {
  return Object.entries(filter).every(([key, wanted]) =>
    [wanted, ...(Array.isArray(wanted) ? wanted : [])].some((each) => isDeepStrictEqual(each, Object(data)[key])),
  )
}
