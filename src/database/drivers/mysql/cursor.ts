import type mysql from 'mysql2'
import type { DatabaseError } from '../../errors.js'
import type { Result, ResultColumn } from '../driver.js'
import { describeField } from './types.js'

/** Reads rows off the socket as they are asked for, pausing the socket in between. */
export class MysqlCursor {
  finished = false
  readonly #client: mysql.Connection
  readonly #translate: (cause: unknown) => DatabaseError
  #columns: ResultColumn[] = []
  #rows: unknown[][] = []
  #wanted = 1
  #mode: 'pause' | 'buffer' | 'discard' = 'pause'
  #error: DatabaseError | undefined
  #wake: (() => void) | undefined

  constructor(client: mysql.Connection, query: mysql.Query, translate: (cause: unknown) => DatabaseError) {
    this.#client = client
    this.#translate = translate
    query.on('fields', (fields: unknown) => {
      this.#columns = (fields as mysql.FieldPacket[]).map(describeField)
    })
    query.on('result', (row: unknown) => this.#receive(row as unknown[]))
    query.on('error', (cause) => this.fail(cause))
    query.on('end', () => this.#finish())
  }

  async read(size: number): Promise<Result> {
    this.#wanted = size
    while (!this.finished && this.#rows.length < size) await this.#flow()
    if (this.#error) throw this.#error
    return { columns: this.#columns, rows: this.#rows.splice(0, size), affected: 0 }
  }

  /** The connection is needed for another command, which cannot start until the rest of the rows are in memory. */
  makeWay(): void {
    if (this.finished || this.#mode !== 'pause') return
    this.#mode = 'buffer'
    this.#client.resume()
  }

  async discard(): Promise<void> {
    this.#mode = 'discard'
    this.#rows = []
    while (!this.finished) await this.#flow()
  }

  fail(cause: unknown): void {
    if (this.finished) return
    this.#error = this.#translate(cause)
    this.#finish()
  }

  #flow(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve
      this.#client.resume()
    })
  }

  #receive(row: unknown[]): void {
    if (this.#mode === 'discard' || this.#rows.push(row) < this.#wanted) return
    if (this.#mode === 'pause') this.#client.pause()
    this.#wake?.()
  }

  #finish(): void {
    this.finished = true
    this.#wake?.()
  }
}
