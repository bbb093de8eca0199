import { facade, inject, type Token, token } from '../../container/index.js'
import { Database } from '../../database/index.js'
import { type HttpRequest, isPrefetch, requestInFlight } from '../../http/index.js'
import { type AnyRecord, identityOf } from '../../orm/index.js'
import { CorvelError, detached, digestOf, Logger, lazyLibrary, messageOf, nowMs } from '../../support/index.js'
import { type DailyHits, type HitCount, Tallies, type Tally } from './tallies.js'

const [MINUTE_MS, HOUR_MS, DAY_MS] = [60_000, 3_600_000, 86_400_000]
const FLUSH_AT = 1000
// While the database is away, hits past this many are dropped rather than fill the memory.
const MAX_WAITING = 100_000

const bots = lazyLibrary<typeof import('isbot')>('isbot')

/** A page, by any name such as its path, or a record. */
export type HitSubject = string | AnyRecord

export interface HitsConfig {
  /** How long hits wait to be written together. Default 5. */
  readonly flushSeconds?: number
  /** How long hits are kept by the minute, and so the longest window. Default 30. */
  readonly keepDays?: number
}

export const HitSettings: Token<Required<HitsConfig>> = token('hit settings')

/** Counts visits and visitors. To count in another way, bind a subclass. */
export class HitCounter {
  readonly #db = inject(Database)
  readonly #tallies = new Tallies(this.#db)
  readonly #settings = inject(HitSettings)
  readonly #log = inject(Logger)
  #waiting = new Map<string, Tally>()
  #timer: NodeJS.Timeout | undefined
  #writing: Promise<void> = Promise.resolve()
  #rolledUpTo = ''

  /** Counts the current request as a visit. It returns at once: hits are written in batches. */
  record(subject: HitSubject, request: HttpRequest = requestInFlight()): void {
    if (this.isIgnored(request) || this.#waiting.size >= MAX_WAITING) return
    const at = minuteOf(nowMs())
    const tally: Tally = {
      subject: idOf(subject),
      visitor: digestOf(this.visitorOf(request)).slice(0, 16),
      at,
      day: dayOf(at.getTime()),
      visits: 1,
    }
    this.#keep(tally)
    if (this.#waiting.size === FLUSH_AT) this.#flushQuietly()
    this.#flushLater()
  }

  /** In all, or over the last `hours`, to the minute. */
  async count(subject: HitSubject, { hours }: { readonly hours?: number } = {}): Promise<HitCount> {
    const { keepDays } = this.#settings
    if (hours === undefined) return this.#tallies.total(idOf(subject))
    if (hours > 0 && hours <= keepDays * 24)
      return this.#tallies.since(idOf(subject), minuteOf(nowMs() - hours * HOUR_MS))
    throw new CorvelError(
      'E_INVALID_VALUE',
      `A window is above 0 hours, and at most ${keepDays} days. Raise keepDays, or use daily().`,
    )
  }

  /** One entry for each of the last `days`, today last, with zeros where there were none. */
  async daily(subject: HitSubject, { days = 30 }: { readonly days?: number } = {}): Promise<DailyHits[]> {
    const series = Array.from({ length: days }, (_, index) => dayOf(nowMs() - (days - 1 - index) * DAY_MS))
    const found = new Map(
      (await this.#tallies.days(idOf(subject), series[0] ?? dayOf(0))).map((entry) => [entry.day, entry]),
    )
    return series.map((day) => found.get(day) ?? { day, visits: 0, visitors: 0 })
  }

  /** Writes what is waiting, and rolls old rows up. The hits are everyone's, so in a transaction this waits for the commit. */
  flush(): Promise<void> {
    return this.#db.afterCommit(() => {
      clearTimeout(this.#timer)
      this.#timer = undefined
      this.#writing = this.#writing.catch(() => {}).then(() => this.#write())
      return this.#writing
    })
  }

  /** Bots, prefetches and HEAD requests are no visits. */
  protected isIgnored(request: HttpRequest): boolean {
    const agent = request.header('user-agent')
    return !agent || request.method === 'HEAD' || isPrefetch(request) || bots().isbot(agent)
  }

  /** What tells one visitor from another. It is keyed with the app's secret, so no address can be found again from it. */
  protected visitorOf(request: HttpRequest): string {
    return request.settings.keyring.signature('visitor', `${request.ip} ${request.header('user-agent')}`)
  }

  async #write(): Promise<void> {
    const batch = [...this.#waiting.values()]
    if (batch.length === 0) return
    this.#waiting = new Map()
    await this.#tallies.add(batch).catch((error) => {
      for (const tally of batch) this.#keep(tally)
      throw error
    })
    const before = dayOf(nowMs() - (this.#settings.keepDays + 1) * DAY_MS)
    if (before !== this.#rolledUpTo) await this.#tallies.rollUp(before)
    this.#rolledUpTo = before
  }

  #keep(tally: Tally): void {
    const key = `${tally.subject}${tally.visitor}${tally.at.getTime()}`
    this.#waiting.set(key, { ...tally, visits: tally.visits + (this.#waiting.get(key)?.visits ?? 0) })
  }

  #flushLater(): void {
    this.#timer ??= detached(() => setTimeout(() => this.#flushQuietly(), this.#settings.flushSeconds * 1000).unref())
  }

  #flushQuietly(): void {
    detached(() => this.flush()).catch((error) => {
      this.#log.error(`Hits could not be written: ${messageOf(error)}`, { err: error })
      this.#flushLater()
    })
  }
}

/** The current app's hits. */
export const Hits: HitCounter = facade(HitCounter)

function idOf(subject: HitSubject): string {
  return digestOf(
    typeof subject === 'string' ? `page ${subject}` : `record ${Object.values(identityOf(subject)).join(' ')}`,
  ).slice(0, 32)
}

function minuteOf(time: number): Date {
  return new Date(time - (time % MINUTE_MS))
}

function dayOf(time: number): string {
  return new Date(time).toISOString().slice(0, 10)
}
