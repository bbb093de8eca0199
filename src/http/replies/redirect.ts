import type { HttpRequest } from '../request/request.js'
import type { Outgoing } from './outgoing.js'
import { Reply } from './reply.js'

export class RedirectReply extends Reply {
  readonly target: string

  constructor(target: string) {
    super()
    this.target = target
  }

  protected content({ method }: HttpRequest): Outgoing {
    // 303 makes the browser follow with a GET, whatever it sent.
    const status = this.status ?? (method === 'GET' || method === 'HEAD' ? 302 : 303)
    return { status, headers: { location: asHeader(this.target) }, body: undefined }
  }
}

/** Status 302 after a GET, and 303 after anything else. */
export function redirect(target: string | URL, status?: number): RedirectReply {
  const reply = new RedirectReply(String(target))
  return status === undefined ? reply : reply.withStatus(status)
}

/** Percent-encodes what a header cannot hold, and leaves what is encoded already. */
function asHeader(url: string): string {
  return url.replace(/[^!-~]+/g, (run) =>
    Array.from(Buffer.from(run), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join(''),
  )
}
