// A longer statement is a bulk write or a long list, which seldom comes twice.
const MAX_SQL_LENGTH = 20_000

/** Keeps the prepared statements that were used last. */
export class StatementCache<Prepared> {
  // A Map iterates in the order of insertion, so its first entry is the one that was used longest ago.
  readonly #entries = new Map<string, Prepared>()
  readonly #size: number
  readonly #discard: (prepared: Prepared) => void

  constructor(size: number, discard: (prepared: Prepared) => void = () => {}) {
    this.#size = size
    this.#discard = discard
  }

  get(sql: string): Prepared | undefined {
    const prepared = this.#entries.get(sql)
    if (prepared !== undefined && this.#entries.size === this.#size) {
      this.#entries.delete(sql)
      this.#entries.set(sql, prepared)
    }
    return prepared
  }

  /** Whether the statement was kept. */
  add(sql: string, prepared: Prepared): boolean {
    if (this.#size === 0 || sql.length > MAX_SQL_LENGTH) return false
    const [oldest] = this.#entries.keys()
    if (oldest !== undefined && this.#entries.size === this.#size) this.delete(oldest)
    this.#entries.set(sql, prepared)
    return true
  }

  delete(sql: string): void {
    const prepared = this.#entries.get(sql)
    this.#entries.delete(sql)
    if (prepared !== undefined) this.#discard(prepared)
  }

  clear(): void {
    for (const sql of this.#entries.keys()) this.delete(sql)
  }
}
