import { facade, inject } from '../../container/index.js'
import { Database, OwnTables, type Query, type Row } from '../../database/index.js'
import { type AnyModel, type AnyRecord, findByIdentities, identityOf } from '../../orm/index.js'
import type { Page, PageOptions } from '../../pagination/index.js'
import { CorvelError, digestOf, groupBy, now, pack, runAll, unpack } from '../../support/index.js'
import { Mailer, type MailMessage } from '../mail/index.js'
import { type Filter, matches, type NotificationKind } from './kind.js'
import { INBOX, SUBSCRIPTIONS, TABLES } from './tables.js'

const BATCH = 500

/** Delivers what a kind of notification made for it. */
export type Channel = (message: never, recipient: never, kind: string) => unknown

export interface NotificationsConfig {
  /** The models whose records may subscribe. */
  readonly recipients?: readonly AnyModel[]
  /** Your own channels, by name. */
  readonly channels?: Readonly<Record<string, Channel>>
}

export interface StoredNotification {
  readonly id: number
  readonly kind: string
  readonly data: unknown
  readonly createdAt: Date
  readonly readAt: Date | null
}

export class Notifier {
  readonly #recipients: readonly AnyModel[]
  readonly #channels: ReadonlyMap<string, Channel>
  #tables: OwnTables | undefined

  /** @private The app makes it. */
  constructor({ recipients = [], channels }: NotificationsConfig) {
    const mail: Channel = (message: MailMessage, { email }: { email: string }) =>
      inject(Mailer).send({ ...message, to: message.to ?? email })
    const database: Channel = async (data, recipient, kind) =>
      (await this.#table(INBOX)).insert({ ...ownerOf(recipient), kind, data: pack(data), created_at: now() })
    this.#recipients = recipients
    this.#channels = new Map(Object.entries({ mail, database, ...channels }))
  }

  /** Delivers to these recipients, by every channel. One failure stops no other delivery, and is thrown at the end. */
  async send<Data, Recipient extends AnyRecord>(
    kind: NotificationKind<Data, Recipient>,
    data: NoInfer<Data>,
    to: NoInfer<Recipient | readonly Recipient[]>,
  ): Promise<void> {
    const renderers = Object.entries(kind.channels)
    const unknown = renderers.find(([name]) => !this.#channels.has(name))
    if (unknown)
      throw new CorvelError(
        'E_UNKNOWN_CHANNEL',
        `"${kind.name}" has a channel "${unknown[0]}". Add it in createApp({ notifications: { channels } }).`,
      )
    const deliveries = ([to].flat() as Recipient[]).flatMap((recipient) =>
      renderers.map(([name, render]) => async () => {
        const message = await render?.(data, recipient)
        if (message !== undefined && message !== null && message !== false)
          await this.#channels.get(name)?.(message as never, recipient as never, kind.name)
      }),
    )
    await runAll(deliveries)
  }

  /** Delivers to each subscriber whose filter matches, once, and gives how many those were. */
  async publish<Data, Recipient extends AnyRecord>(
    kind: NotificationKind<Data, Recipient>,
    data: NoInfer<Data>,
  ): Promise<number> {
    const matching = new Map<string, Row>()
    await (await this.#table(SUBSCRIPTIONS)).where('kind', kind.name).chunk(BATCH, (rows) => {
      for (const row of rows)
        if (row.kind === kind.name && matches(unpack(String(row.filter)) as object, data))
          matching.set(`${row.recipient_type} ${row.recipient_id}`, row)
    })
    let count = 0
    const batches = groupBy([...matching.values()].entries(), ([index]) => Math.floor(index / BATCH)).values()
    await runAll(
      Array.from(batches, (batch) => async () => {
        const identities = batch.map(([, row]) => ({ type: String(row.recipient_type), id: String(row.recipient_id) }))
        const recipients = await findByIdentities(this.#recipients, identities)
        count += recipients.length
        await this.send(kind, data, recipients as Recipient[])
      }),
    )
    return count
  }

  /** A recipient can have several filters for one kind. With none, it gets them all. */
  async subscribe<Data, Recipient extends AnyRecord>(
    recipient: NoInfer<Recipient>,
    kind: NotificationKind<Data, Recipient>,
    filter: Filter<NoInfer<Data>> = {},
  ): Promise<void> {
    if (!this.#recipients.some((model) => recipient instanceof model)) {
      throw new CorvelError(
        'E_INVALID_CONFIG',
        `To subscribe, ${recipient?.constructor?.name} must be listed in createApp({ notifications: { recipients } }).`,
      )
    }
    await (await this.#table(SUBSCRIPTIONS)).insertOrIgnore(subscriptionOf(recipient, kind.name, filter))
  }

  /** Ends one subscription, or with no filter all of that kind. Gives how many. */
  async unsubscribe<Data, Recipient extends AnyRecord>(
    recipient: NoInfer<Recipient>,
    kind: NotificationKind<Data, Recipient>,
    filter?: Filter<NoInfer<Data>>,
  ): Promise<number> {
    const table = await this.#table(SUBSCRIPTIONS)
    // The kinds are compared here, since MySQL would take "Order" for "order".
    const rows = filter
      ? [subscriptionOf(recipient, kind.name, filter)]
      : (await table.where(ownerOf(recipient)).get()).filter((row) => row.kind === kind.name)
    const digests = rows.map(({ digest }) => String(digest))
    return table.whereIn('digest', digests).delete()
  }

  async subscriptions(recipient: AnyRecord): Promise<{ kind: string; filter: object }[]> {
    const rows = await (await this.#table(SUBSCRIPTIONS))
      .where(ownerOf(recipient))
      .orderBy('kind')
      .orderBy('filter')
      .get()
    return rows.map(({ kind, filter }) => ({ kind: String(kind), filter: unpack(String(filter)) as object }))
  }

  /** A page of what the `database` channel has kept, the latest first. */
  async inbox(
    recipient: AnyRecord,
    { unread, ...options }: PageOptions & { readonly unread?: boolean } = {},
  ): Promise<Page<StoredNotification>> {
    const own = (await this.#table(INBOX)).where(ownerOf(recipient)).when(unread, (rows) => rows.whereNull('read_at'))
    const page = await own.orderBy('id', 'desc').paginate(options)
    return page.map((row) => ({
      id: Number(row.id),
      kind: String(row.kind),
      data: unpack(String(row.data)),
      createdAt: row.created_at as Date,
      readAt: row.read_at as Date | null,
    }))
  }

  async unreadCount(recipient: AnyRecord): Promise<number> {
    return (await this.#table(INBOX)).where(ownerOf(recipient)).whereNull('read_at').count()
  }

  /** Marks some of a recipient's own, or all of them. Gives how many changed. */
  async markRead(recipient: AnyRecord, ids?: readonly number[]): Promise<number> {
    return (await this.#some(recipient, ids)).whereNull('read_at').update({ read_at: now() })
  }

  async markUnread(recipient: AnyRecord, ids?: readonly number[]): Promise<number> {
    return (await this.#some(recipient, ids)).whereNotNull('read_at').update({ read_at: null })
  }

  async #some(recipient: AnyRecord, ids: readonly number[] | undefined): Promise<Query> {
    return (await this.#table(INBOX))
      .where(ownerOf(recipient))
      .when(ids, (rows, given) => rows.whereIn('id', given.filter(Number.isSafeInteger)))
  }

  async #table(name: string): Promise<Query> {
    this.#tables ??= new OwnTables(inject(Database), TABLES)
    return (await this.#tables.ready())(name)
  }
}

/** The current app's notifications. */
export const Notifications: Notifier = facade(Notifier)

function ownerOf(recipient: AnyRecord): Row {
  const { type, id } = identityOf(recipient)
  return { recipient_type: type, recipient_id: id }
}

function subscriptionOf(recipient: AnyRecord, kind: string, given: object): Row {
  const entries = Object.entries(given).sort(([left], [right]) => (left < right ? -1 : 1))
  if (entries.some(([, value]) => value === undefined))
    throw new CorvelError(
      'E_UNDEFINED_VALUE',
      `A filter on "${kind}" has a value that is undefined. Leave the field out to match any.`,
    )
  const row = { ...ownerOf(recipient), kind, filter: pack(Object.fromEntries(entries)) }
  return { ...row, digest: digestOf(JSON.stringify(row)) }
}
