import { AsyncResource } from 'node:async_hooks'
import { Readable } from 'node:stream'
import { currentScope, toJson } from '../../support/index.js'
import type { HttpRequest } from '../request/request.js'
import type { Outgoing } from './outgoing.js'
import { Reply } from './reply.js'

// Proxies drop a connection that has been silent for a minute or so.
const HEARTBEAT_MS = 15_000

/** Pieces, or a function that makes them. Its signal fires when the client leaves. */
export type Source<Piece> =
  AsyncIterable<Piece> | Iterable<Piece> | ((signal: AbortSignal) => AsyncIterable<Piece> | Iterable<Piece>)

export interface ServerEvent {
  /** A string is sent as it is, and anything else as JSON. */
  readonly data: unknown
  readonly event?: string
  readonly id?: string | number
  /** How long the browser waits before it connects again. */
  readonly retryMs?: number
}

/** A body that is sent as it is made, no faster than the client takes it. */
export class StreamReply extends Reply {
  readonly source: Source<string | Uint8Array>

  constructor(source: Source<string | Uint8Array>) {
    super()
    this.source = source
    if (!(source instanceof Readable)) return
    // It may fail before it is read, or never be read. Reading it still throws its error.
    source.on('error', () => {})
    currentScope.get()?.defer(() => source.destroy())
  }

  protected content(): Outgoing {
    return {
      status: this.status ?? 200,
      headers: { 'content-type': 'application/octet-stream' },
      body: readableOf(this.source, (piece) => piece),
    }
  }
}

export class EventStreamReply extends Reply {
  readonly source: Source<ServerEvent>

  constructor(source: Source<ServerEvent>) {
    super()
    this.source = source
  }

  protected content(request: HttpRequest): Outgoing {
    const { closing } = request.settings
    const body = readableOf(this.source, eventText)
    const heartbeat = setInterval(() => body.readableLength === 0 && send(body, ':\n\n'), HEARTBEAT_MS).unref()
    // Events have no end to wait for, so a closing app ends them. The browser connects again by itself.
    const end = (): void => send(body, null)
    closing.addEventListener('abort', end)
    body.once('close', () => {
      clearInterval(heartbeat)
      closing.removeEventListener('abort', end)
    })
    const headers = {
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
    }
    return { status: this.status ?? 200, headers, body }
  }
}

/**
 * @example
 * stream(async function* () { for await (const user of User.stream()) yield `${user.email}\n` }, 'text/plain')
 */
export function stream(source: Source<string | Uint8Array>, type?: string): StreamReply {
  return type ? new StreamReply(source).withHeader('content-type', type) : new StreamReply(source)
}

/**
 * Server-sent events.
 *
 * @example
 * sse(async function* (signal) { for await (const _ of setInterval(1000, null, { signal })) yield { data: new Date() } })
 */
export function sse(source: Source<ServerEvent>): EventStreamReply {
  return new EventStreamReply(source)
}

/** Unlike `Readable.from`, it can be destroyed while its source is waiting, and it reads in the request's scope. */
function readableOf<Piece>(source: Source<Piece>, toBytes: (piece: Piece) => string | Uint8Array): Readable {
  const left = new AbortController()
  const inScope = AsyncResource.bind((work: () => void) => work())
  async function* pieces(): AsyncGenerator<Piece> {
    yield* typeof source === 'function' ? source(left.signal) : source
  }
  const iterator = pieces()
  // A heartbeat makes the stream ask again while its last question is still open.
  let isPulling = false
  const pull = async (readable: Readable): Promise<void> => {
    isPulling = true
    let bytes: string | Uint8Array | null = ''
    // An empty piece would not make the stream ask for the next.
    while (bytes?.length === 0) {
      const { done, value } = await iterator.next()
      bytes = done ? null : toBytes(value)
    }
    isPulling = false
    send(readable, bytes)
  }
  return new Readable({
    read() {
      if (!isPulling) inScope(() => void pull(this).catch((error) => this.destroy(error)))
    },
    destroy(error, done) {
      left.abort()
      if (source instanceof Readable) source.destroy()
      inScope(() => void iterator.return(undefined).catch(() => {}))
      done(error)
    },
  })
}

const ended = new WeakSet<Readable>()

/** Adds to a stream, unless its end has been sent. `null` is that end. */
function send(readable: Readable, bytes: string | Uint8Array | null): void {
  if (ended.has(readable)) return
  if (bytes === null) ended.add(readable)
  readable.push(bytes)
}

function eventText({ data, event, id, retryMs }: ServerEvent): string {
  const oneLine = (value: unknown): string => String(value).replace(/[\r\n\0]/g, ' ')
  const fields = Object.entries({ event, id, retry: retryMs }).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}: ${oneLine(value)}`],
  )
  const lines = (typeof data === 'string' ? data : toJson(data)).split(/\r\n|[\r\n]/).map((line) => `data: ${line}`)
  return `${[...fields, ...lines].join('\n')}\n\n`
}
