import type { Container, Provider } from '../../container/index.js'
import { CorvelError, Logger, messageOf } from '../../support/index.js'
import { type MailAddress, Mailer, type RenderedMail, type Transport } from './mailer.js'

export { Mail, type MailAddress, Mailer, type MailMessage } from './mailer.js'

const NO_ONE = 'no-reply@localhost'
const TIMEOUT_MS = 15_000

export interface MailConfig {
  /** `smtp://user:password@host:587`, or `smtps://`. Without it, mail is written to the log. */
  readonly url?: string
  readonly from?: MailAddress
}

export function mailProvider({ url, from }: MailConfig = {}): Provider {
  if (url !== undefined && (!/^smtps?:$/.test(URL.parse(url)?.protocol ?? '') || !from)) {
    throw new CorvelError('E_INVALID_CONFIG', 'To send mail, give an smtp:// or smtps:// url, and a from address.')
  }
  return {
    register: (container) =>
      void container.singleton(Mailer, () => new Mailer(url ? smtp(url) : log(container), from ?? NO_ONE)),
  }
}

/** Keeps each mail in `sent`. For `swap(Mail, …)`. */
export function fakeMail(): Mailer & { readonly sent: RenderedMail[] } {
  const sent: RenderedMail[] = []
  return Object.assign(new Mailer(async (mail) => void sent.push(mail), NO_ONE), { sent })
}

function log(container: Container): Transport {
  return async ({ to, subject, text }) =>
    container.make(Logger).info('A mail was not sent, since the app has no mail url.', { to, subject, text })
}

function smtp(url: string): Transport {
  const address = new URL(url)
  for (const name of ['connectionTimeout', 'greetingTimeout'])
    if (!address.searchParams.has(name)) address.searchParams.set(name, String(TIMEOUT_MS))
  const failure = (reason: string, cause?: unknown): CorvelError =>
    new CorvelError('E_MAIL', `The mail server at ${address.host} did not take the mail: ${reason}`, {
      cause,
      status: 503,
    })
  return async ({ attachments, ...mail }) => {
    const { createTransport } = await import('nodemailer')
    const sent = createTransport(address.href).sendMail({ ...mail, attachments: attachments && [...attachments] })
    const { rejected = [] } = await sent.catch((cause: unknown) => Promise.reject(failure(messageOf(cause), cause)))
    if (rejected.length > 0) throw failure(`it refused ${rejected.join(', ')}, though it took the others.`)
  }
}
