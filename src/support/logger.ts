import type { Logger as Pino } from 'pino'
import { lazyLibrary } from './lazy.js'

const library = lazyLibrary<typeof import('pino')>('pino')

type Details = Readonly<Record<string, unknown>>

/** Writes one line of JSON for each entry, to standard output. Bind a subclass to send them elsewhere. */
export class Logger {
  #pino: Pino | undefined

  debug(message: string, details?: Details): void {
    this.write('debug', message, details)
  }

  info(message: string, details?: Details): void {
    this.write('info', message, details)
  }

  warn(message: string, details?: Details): void {
    this.write('warn', message, details)
  }

  /** Pass the error itself as `details.err`, to have its stack written. */
  error(message: string, details?: Details): void {
    this.write('error', message, details)
  }

  protected write(level: 'debug' | 'info' | 'warn' | 'error', message: string, details: Details = {}): void {
    this.#pino ??= library().pino({
      level: process.env.LOG_LEVEL || 'info',
    })
    this.#pino[level](details, message)
  }
}
