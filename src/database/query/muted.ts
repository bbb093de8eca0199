import { Ambient } from '../../support/index.js'

/** The listeners that a query does not reach. */
export type Muted = readonly object[] | 'all'

const NONE: readonly object[] = []

/** A query made inside a listener does not reach that listener again, or it would never end. */
export const insideListeners = new Ambient<readonly object[]>()

export function runningListeners(): readonly object[] {
  return insideListeners.get() ?? NONE
}
