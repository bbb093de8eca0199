import type { Readable } from 'node:stream'

import type { Reply } from './reply.js'

export type HeaderValues = Record<string, string | string[]>

export type Payload = string | Buffer | Readable | undefined

/** A reply once it has been rendered. Header names are in lower case. */
export interface Outgoing {
  status: number
  readonly headers: HeaderValues
  readonly body: Payload
  /** What it was rendered from. @internal */
  reply?: Reply
}

/** Sets a header. `Set-Cookie` and `Vary` add to what is there, and any other replaces it. */
export function setHeader(headers: HeaderValues, name: string, value: string | string[]): void {
  const key = name.toLowerCase()
  const earlier = headers[key]
  if (earlier === undefined || (key !== 'set-cookie' && key !== 'vary')) headers[key] = value
  else if (key === 'set-cookie') headers[key] = [earlier, value].flat()
  else headers[key] = [...new Set(`${earlier},${value}`.split(',').map((part) => part.trim()))].join(', ')
}

/** The statuses whose replies never have a body. */
export function hasNoBody(status: number): boolean {
  return status === 204 || status === 205 || status === 304
}

/** Percent-encodes what a pattern finds, as UTF-8. Unlike `encodeURI`, it takes any string. */
export function percentEncoded(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'))
}
