import { toJson } from '../../support/index.js'
import type { Outgoing } from './outgoing.js'
import { Reply } from './reply.js'

export class JsonReply<Value = unknown> extends Reply {
  readonly value: Value

  constructor(value: Value) {
    super()
    this.value = value
  }

  protected content(): Outgoing {
    return jsonContent(this.value, this.status ?? 200)
  }
}

/** A handler can also return the value alone. A bigint is written as a string, and a Buffer as base64. */
export function json<Value>(value: Value, status?: number): JsonReply<Value> {
  return status === undefined ? new JsonReply(value) : new JsonReply(value).withStatus(status)
}

export function jsonContent(value: unknown, status: number): Outgoing {
  return { status, headers: { 'content-type': 'application/json; charset=utf-8' }, body: toJson(value) }
}
