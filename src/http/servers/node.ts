import type { IncomingMessage, ServerResponse } from 'node:http'
import { finished, Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { type Awaitable, codeOf } from '../../support/index.js'
import type { Kernel } from '../kernel.js'
import { hasNoBody, type Outgoing } from '../replies/outgoing.js'
import { hasBody } from '../request/body.js'

const LINGER_MS = 2000

/** Answers a request of Node's own server. */
export function handleNodeRequest(
  kernel: Kernel,
  incoming: IncomingMessage,
  response: ServerResponse,
): Awaitable<void> {
  return kernel.handle(incoming, (outgoing) => {
    try {
      return send(outgoing, incoming, response)
    } catch (error) {
      response.destroy()
      throw error
    }
  })
}

/** Answers at once, and closes a little later. A client that is still sending would get a reset, and not the answer. */
function linger(incoming: IncomingMessage, response: ServerResponse, body: string | Uint8Array | undefined): void {
  response.flushHeaders()
  if (body !== undefined) response.write(body)
  finished(incoming.resume(), { signal: AbortSignal.timeout(LINGER_MS) }, () => response.end())
}

function send(
  { status, headers, body }: Outgoing,
  incoming: IncomingMessage,
  response: ServerResponse,
): Awaitable<void> {
  // The rest of a refused body is not worth reading just to keep the connection.
  const isUnread = !incoming.complete && hasBody(incoming)
  if (isUnread) headers.connection = 'close'
  const isStream = body instanceof Readable
  if (!isStream && !hasNoBody(status))
    headers['content-length'] = String(body === undefined ? 0 : Buffer.byteLength(body))
  response.writeHead(status, headers)
  if (!isStream) return isUnread ? linger(incoming, response, body) : void response.end(body)
  if (incoming.method === 'HEAD' || hasNoBody(status)) {
    body.destroy()
    return void response.end()
  }
  response.flushHeaders()
  return pipeline(body, response).catch((error) => {
    // A client that leaves is no fault of the app's.
    if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE' && codeOf(error) !== 'ERR_STREAM_UNABLE_TO_PIPE') throw error
  })
}
