import { finished } from 'node:stream'
import { timerMs } from '../../support/index.js'
import type { HttpError } from '../errors/http-error.js'
import type { Limits } from '../settings.js'
import { cutShort, stalled } from './refusals.js'
import type { Incoming } from './request.js'

/** Calls back when a body has all come, or with why it never will: the client has left, or has gone silent. */
export function whenArrived(incoming: Incoming, limits: Limits, done: (error?: HttpError) => void): void {
  const timer = setTimeout(() => done(stalled(limits)), timerMs(limits.stallSeconds)).unref()
  incoming.on('data', () => timer.refresh())
  finished(incoming, (error) => {
    clearTimeout(timer)
    done(error ? cutShort(error) : undefined)
  })
}
