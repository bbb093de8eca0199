import type { Provider } from '../../container/index.js'
import { HitCounter, HitSettings, type HitSubject, type HitsConfig } from './counter.js'

export { HitCounter, type HitSubject, Hits, type HitsConfig } from './counter.js'
export type { DailyHits, HitCount } from './tallies.js'

export function hitsProvider({ flushSeconds = 5, keepDays = 30 }: HitsConfig = {}): Provider {
  const made: HitCounter[] = []
  return {
    register(container) {
      // An extender outlasts a new binding, so a subclass is flushed too.
      container.instance(HitSettings, { flushSeconds, keepDays }).singleton(HitCounter)
      container.extend(HitCounter, (counter) => {
        made.push(counter)
        return counter
      })
    },
    async shutdown() {
      for (const counter of made) await counter.flush()
    },
  }
}

/** Notes each subject in `recorded`, and writes nothing. For `swap(Hits, …)`. */
export function fakeHits(): Pick<HitCounter, 'record' | 'count' | 'daily' | 'flush'> & {
  readonly recorded: HitSubject[]
} {
  const recorded: HitSubject[] = []
  return {
    recorded,
    record: (subject) => void recorded.push(subject),
    count: async () => ({ visits: 0, visitors: 0 }),
    daily: async () => [],
    flush: async () => {},
  }
}
