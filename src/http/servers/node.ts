import type { IncomingMessage, ServerResponse } from 'node:http'
import { finished, Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { type Awaitable, codeOf, timerMs } from '../../support/index.js'
import type { Kernel } from '../kernel.js'
import { hasNoBody, type Outgoing } from '../replies/outgoing.js'
import { hasBody } from '../request/body.js'
import type { Limits } from '../settings.js'

const LINGER_MS = 2000
// A smaller reply fits in the socket's own buffer, so no client can hold it up.
const BUFFERED_BYTES = 16_384

/** Answers a request of Node's own server. */
export function handleNodeRequest(
  kernel: Kernel,
  incoming: IncomingMessage,
  response: ServerResponse,
): Awaitable<void> {
  return kernel.handle(incoming, (outgoing) => {
    try {
      const { body } = outgoing
      if (body instanceof Readable || (body?.length ?? 0) > BUFFERED_BYTES) cutIfStalled(response, kernel.limits)
      return send(outgoing, incoming, response)
    } catch (error) {
      response.destroy()
      throw error
    }
  })
}

/** A client that takes nothing would keep its reply in memory for ever, and any cursor that feeds it open. */
function cutIfStalled(response: ServerResponse, limits: Limits): void {
  // With nothing waiting to be sent, the silence is the app's own.
  response.setTimeout(timerMs(limits.stallSeconds), () => response.socket?.writableLength && response.destroy())
}

/** Answers at once, and closes a little later. A client that is still sending would get a reset, and not the answer. */
function linger(incoming: IncomingMessage, response: ServerResponse, body: string | Uint8Array | undefined): void {
  response.flushHeaders()
  if (body !== undefined) response.write(body)
  finished(incoming.resume(), { signal: AbortSignal.timeout(LINGER_MS) }, () => response.end())
}

/** A closing server takes a connection for idle once its reply has ended, sent or not. So a large one ends when it is sent. */
function end(response: ServerResponse, body: string | Uint8Array | undefined): void {
  if (body !== undefined && body.length > BUFFERED_BYTES) response.write(body, () => response.end())
  else response.end(body)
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
  if (!isStream) return isUnread ? linger(incoming, response, body) : end(response, body)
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
