import { detached, importPeer, messageOf } from '../support/index.js'
import { ConnectionError } from './errors.js'

const TIMEOUT_MS = 3000
// The replies of a server that is there, and cannot serve for now.
const UNAVAILABLE = /^(LOADING|READONLY|MASTERDOWN|BUSY|OOM|MISCONF|NOREPLICAS) /

/** As much of ioredis as Corvel's types name, so that they compile where it is not installed. */
export interface RedisClient {
  readonly status: string
  call(command: string, ...parameters: (string | number)[]): Promise<unknown>
  disconnect(reconnect?: boolean): void
}

/** An app's one connection to Redis, opened on first use. */
export class RedisConnection {
  readonly #url: string
  #client: Promise<RedisClient> | undefined
  /** Why the server would not select the URL's database. */
  #refusal: Error | undefined

  constructor(url: string) {
    this.#url = url
  }

  get url(): string {
    return this.#url
  }

  /** @throws {ConnectionError} promptly, while the server is away. */
  async use<Result>(work: (client: RedisClient) => Promise<Result>): Promise<Result> {
    this.#client ??= detached(() => this.#connect())
    const client = await this.#client
    try {
      return await work(client)
    } catch (cause) {
      if (!(cause instanceof Error) || (cause.name === 'ReplyError' && !UNAVAILABLE.test(cause.message))) throw cause
      // A socket whose other end has vanished would otherwise be kept.
      if (cause.message === 'Command timed out' && client.status === 'ready') client.disconnect(true)
      const reason = messageOf(this.#refusal ?? cause)
      throw new ConnectionError(`Cannot reach Redis at ${new URL(this.#url).host}: ${reason}`, { cause })
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    ;(await this.#client?.catch(() => undefined))?.disconnect()
  }

  async #connect(): Promise<RedisClient> {
    const { Redis } = await importPeer(() => import('ioredis'), 'Redis', 'ioredis')
    const retryStrategy = (attempt: number): number => Math.min(attempt * 50, 500)
    const client = new Redis(this.#url, {
      // Otherwise a command whose answer was lost is sent again, and an increment counts twice.
      maxRetriesPerRequest: 0,
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
      connectTimeout: TIMEOUT_MS,
      commandTimeout: TIMEOUT_MS,
      retryStrategy,
    })
    // A failure is reported by the command that meets it. After a failed `select`, ioredis would use database 0.
    return client.on('error', (error) => {
      if (Object(error).command?.name !== 'select' || UNAVAILABLE.test(error.message)) return
      this.#refusal = error
      client.disconnect()
    })
  }
}
