import type { HtmlToTextOptions } from 'html-to-text'
import { facade } from '../../container/index.js'
import { CorvelError, lazyLibrary } from '../../support/index.js'
import { type Children, render } from '../../view/index.js'

const converter = lazyLibrary<typeof import('html-to-text')>('html-to-text')

// By default, cells would run together, and headings would be put in capitals.
const AS_TEXT: HtmlToTextOptions = {
  wordwrap: false,
  selectors: [
    { selector: 'table', format: 'dataTable', options: { uppercaseHeaderCells: false, maxColumnWidth: 10_000 } },
    ...[1, 2, 3, 4, 5, 6].map((level) => ({ selector: `h${level}`, options: { uppercase: false } })),
  ],
}

/** One address. A name goes in the object, so that no text can be taken for a second address. */
export type MailAddress = string | { readonly name: string; readonly address: string }
type Addresses = MailAddress | readonly MailAddress[]

export interface MailMessage {
  readonly to: Addresses
  readonly subject: string
  /** JSX. A string here is text too, and is escaped. */
  readonly html?: Children
  /** Default: made from the HTML. */
  readonly text?: string
  readonly from?: MailAddress
  readonly cc?: Addresses
  readonly bcc?: Addresses
  readonly replyTo?: Addresses
  readonly attachments?: readonly {
    readonly filename: string
    readonly content: string | Buffer
    readonly contentType?: string
  }[]
}

type Named = { name: string; address: string }

/** A message that is ready to go. */
export interface RenderedMail
  extends Pick<MailMessage, 'subject' | 'attachments'>,
    Record<'to' | 'cc' | 'bcc' | 'replyTo', Named[]> {
  readonly from: Named
  readonly html: string | undefined
  readonly text: string
}

export type Transport = (mail: RenderedMail) => Promise<void>

export class Mailer {
  readonly #transport: Transport
  readonly #from: MailAddress

  /** @private The app makes it. */
  constructor(transport: Transport, from: MailAddress) {
    this.#transport = transport
    this.#from = from
  }

  /** Resolves once the server has taken it. To keep a request from waiting, send from a job. */
  async send({
    to,
    cc = [],
    bcc = [],
    replyTo = [],
    from = this.#from,
    subject,
    html: tree,
    text,
    attachments,
  }: MailMessage): Promise<void> {
    const all = (addresses: Addresses): Named[] => [addresses].flat().map(named)
    if (all(to).length === 0 || typeof subject !== 'string' || (tree === undefined && text === undefined)) {
      throw new CorvelError('E_INVALID_MAIL', 'A mail needs someone to go to, a subject, and html or text.')
    }
    const html = tree === undefined ? undefined : render(() => tree, {})
    await this.#transport({
      ...{ from: named(from), to: all(to), cc: all(cc), bcc: all(bcc), replyTo: all(replyTo) },
      subject: subject.replace(/[\r\n]+/g, ' '),
      html,
      text: text ?? converter().convert(html ?? '', AS_TEXT),
      // Nodemailer would read a `path` or an `href` from the disk or the network.
      attachments: attachments?.map(({ filename, content, contentType }) => ({
        filename,
        content: Buffer.from(content),
        contentType,
      })),
    })
  }
}

/** The current app's mailer. */
export const Mail: Mailer = facade(Mailer)

function named(given: MailAddress): Named {
  const { name = '', address } = typeof given === 'string' ? { address: given } : Object(given)
  if (typeof address === 'string' && /^[^\s@<>,;"]+@[^\s@<>,;"]+$/.test(address)) return { name: String(name), address }
  throw new CorvelError(
    'E_INVALID_MAIL',
    'An address is one plain "someone@example.com". For several, pass a list; for a name, { name, address }.',
  )
}
