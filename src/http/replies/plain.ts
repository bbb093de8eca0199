import { JsonReply } from './json.js'
import type { Outgoing } from './outgoing.js'
import { Reply } from './reply.js'

/** Text, bytes, or nothing at all. */
export class PlainReply extends Reply {
  readonly body: string | Buffer | undefined

  constructor(body: string | Buffer | undefined) {
    super()
    this.body = body
  }

  protected content(): Outgoing {
    const { body, status } = this
    if (body === undefined) return { status: status ?? 204, headers: {}, body }
    return {
      status: status ?? 200,
      headers: { 'content-type': typeof body === 'string' ? 'text/plain; charset=utf-8' : 'application/octet-stream' },
      body,
    }
  }
}

/** Plain text. A browser never takes it for HTML. */
export function text(body: string): PlainReply {
  return new PlainReply(String(body))
}

/** Status 204. */
export function noContent(): PlainReply {
  return new PlainReply(undefined)
}

/** What a handler's result stands for: a string is text, a Buffer is bytes, nothing is 204, and the rest is JSON. */
export function toReply(result: unknown): Reply {
  if (result instanceof Reply) return result
  return result === undefined || typeof result === 'string' || Buffer.isBuffer(result)
    ? new PlainReply(result)
    : new JsonReply(result)
}
