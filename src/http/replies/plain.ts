import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import { JsonReply } from './json.js'
import type { Outgoing } from './outgoing.js'
import { Reply } from './reply.js'
import { StreamReply } from './stream.js'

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

/** The body has been decoded by now, so the headers that say how it was framed no longer hold. */
function fromResponse({ body, status, headers }: Response): Reply {
  const kept = [...headers].filter(
    ([name]) => !['content-encoding', 'content-length', 'transfer-encoding', 'connection'].includes(name),
  )
  const reply: Reply = body ? new StreamReply(Readable.fromWeb(body as ReadableStream)) : noContent()
  return kept.reduce((each, [name, value]) => each.withHeader(name, value), reply.withStatus(status))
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
  if (result instanceof Readable) return new StreamReply(result)
  // Naming the global `Response` would load all of `fetch`.
  if (Object(result)[Symbol.toStringTag] === 'Response') return fromResponse(result as Response)
  return result === undefined || typeof result === 'string' || Buffer.isBuffer(result)
    ? new PlainReply(result)
    : new JsonReply(result)
}
