import type { Empty } from '../../support/index.js'
import { exchangeOf } from '../request/exchange.js'
import { type HttpRequest, requestInFlight } from '../request/request.js'
import { type FailedForm, leaveFlash } from '../session/flash.js'
import { NEGOTIATED_BY, negotiatedJson, takesJson } from './negotiation.js'
import { type Outgoing, percentEncoded } from './outgoing.js'
import { checkedStatus, Reply } from './reply.js'

/** A redirect. `Flash` is what it flashes, and `Answer` is what `orJson()` gave it. */
export class RedirectReply<Flash extends object = Record<string, unknown>, Answer = unknown> extends Reply {
  readonly target: string
  readonly flash: Flash
  /** @internal */
  readonly form: FailedForm | undefined
  readonly answer: { readonly value: Answer; readonly status: number } | undefined = undefined

  constructor(target: string, flash: Flash, form?: FailedForm) {
    super()
    this.target = target
    this.flash = flash
    this.form = form
  }

  /** Flashes a value for the next page, which reads it with `flash(key)`. A JSON client gets it as the body. */
  with<Key extends string, Value>(key: Key, value: Value): RedirectReply<Flash & Record<Key, Value>, Answer> {
    return this.copy({ flash: { ...this.flash, [key]: value } })
  }

  /** What a JSON client gets in place of the redirect. */
  orJson<Value>(value: Value, status = 200): RedirectReply<Flash, Value> {
    return this.copy({ answer: { value, status: checkedStatus(status) } })
  }

  protected content(request: HttpRequest): Outgoing {
    const { flash, form, answer } = this
    // 303 makes the browser follow with a GET, whatever it sent.
    const status = this.status ?? (request.method === 'GET' || request.method === 'HEAD' ? 302 : 303)
    const location = percentEncoded(this.target, /[^!-~]+/g)
    const hasFlash = Object.keys(flash).length > 0 || form !== undefined

    if ((hasFlash || answer) && takesJson(request)) {
      // A client would follow `Location` at once, and never see the body.
      const outgoing = answer ? negotiatedJson(answer.value, answer.status) : negotiatedJson(flash, status)
      outgoing.headers['x-location'] = location
      return outgoing
    }
    const outgoing: Outgoing = { status, headers: { location }, body: undefined }
    if ((hasFlash || answer) && request[exchangeOf].negotiates) outgoing.headers.vary = NEGOTIATED_BY
    if (hasFlash) leaveFlash(request, outgoing, location, { data: flash as Record<string, unknown>, form })
    return outgoing
  }
}

/** Status 302 after a GET, and 303 after anything else. */
export function redirect(target: string | URL, status?: number): RedirectReply<Empty, never> {
  const reply = new RedirectReply<Empty, never>(String(target), {})
  return status === undefined ? reply : reply.withStatus(status)
}

/** To the page that the visitor came from, or else to the fallback. Never to another site. */
redirect.back = (fallback = '/'): RedirectReply<Empty, never> => redirect(requestInFlight().previous?.url ?? fallback)
