import { detached, importPeer, messageOf } from '../support/index.js'
import { ConnectionError } from './errors.js'

const TIMEOUT_MS = 3000

/** As much of ioredis as Corvel's types name, so that they compile where it is not installed. */
export interface RedisClient {
  call(command: string, ...parameters: (string | number)[]): Promise<unknown>
  disconnect(): void
}

/** An app's one connection to Redis, opened on first use. */
export class RedisConnection {
  readonly #url: string
  #client: Promise<RedisClient> | undefined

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
      if (!(cause instanceof Error) || cause.name === 'ReplyError') throw cause
      throw new ConnectionError(`Cannot reach Redis at ${new URL(this.#url).host}: ${messageOf(cause)}`, { cause })
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    ;(await this.#client?.catch(() => undefined))?.disconnect()
  }

  async #connect(): Promise<RedisClient> {
    const { Redis } = await importPeer(() => import('ioredis'), 'Redis', 'ioredis')
    const retryStrategy = (attempt: number): number => Math.min(attempt * 50, 500)
    // A failure is reported by the command that meets it.
    return new Redis(this.#url, {
      maxRetriesPerRequest: 1,
      connectTimeout: TIMEOUT_MS,
      commandTimeout: TIMEOUT_MS,
      retryStrategy,
    }).on('error', () => {})
  }
}
