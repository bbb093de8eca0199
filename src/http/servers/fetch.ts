import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import type { ReadableStream } from 'node:stream/web'
import { codeOf } from '../../support/index.js'
import type { Kernel } from '../kernel.js'
import { hasNoBody, type Outgoing } from '../replies/outgoing.js'
import type { Reply } from '../replies/reply.js'
import type { Incoming } from '../request/request.js'

const replies = new WeakMap<Response, Reply | undefined>()

/** What a response was rendered from, for tests to look at. */
export function replyOf(response: Response): Reply | undefined {
  return replies.get(response)
}

/** Answers a web `Request`, with no socket. `done` settles when the reply's body has ended too. */
export function handleFetch(kernel: Kernel, request: Request): { response: Promise<Response>; done: Promise<void> } {
  let done: Promise<void> = Promise.resolve()
  const response = new Promise<Response>((resolve, reject) => {
    const send = async (outgoing: Outgoing): Promise<void> => {
      try {
        const made = toResponse(outgoing, request)
        replies.set(made, outgoing.reply)
        resolve(made)
      } catch (error) {
        reject(error)
      }
      if (!(outgoing.body instanceof Readable)) return
      await finished(outgoing.body).catch((error) => {
        if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE' && codeOf(error) !== 'ABORT_ERR') throw error
      })
    }
    done = Promise.resolve(kernel.handle(toIncoming(request), send))
  })
  return { response, done }
}

function toIncoming({ method, url, headers, body }: Request): Incoming {
  const { pathname, search, host, protocol } = new URL(url)
  const stream = body ? Readable.fromWeb(body as ReadableStream) : Readable.from([])
  const framing = body && !headers.has('content-length') ? { 'transfer-encoding': 'chunked' } : {}
  return Object.assign(stream, {
    method,
    url: pathname + search,
    headers: { host, ...Object.fromEntries(headers), ...framing },
    socket: { encrypted: protocol === 'https:' },
  })
}

function toResponse({ status, headers, body }: Outgoing, { method }: Request): Response {
  const pairs = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  )
  const isBare = method === 'HEAD' || hasNoBody(status)
  if (isBare && body instanceof Readable) body.destroy()
  const content = body instanceof Readable && !isBare ? Readable.toWeb(body) : body
  return new Response(isBare ? null : (content as ConstructorParameters<typeof Response>[0]), {
    status,
    headers: pairs,
  })
}
