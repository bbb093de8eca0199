import { CorvelError, kindOf } from '../support/index.js'

/** Names a service that has no class of its own, such as an interface or a setting. */
export class Token<Service> {
  /** Carries the service's type. It has no value at run time. */
  declare readonly '~service'?: Service
  /** Without it, anything with a name would pass for a token, every class included. */
  declare protected readonly isToken: true
  readonly name: string

  constructor(name: string) {
    this.name = name
  }
}

/**
 * Makes a key for a service. Two tokens are never the same key, whatever their names.
 *
 * @example
 * const Clock = token<{ now(): Date }>('clock')
 */
export function token<Service>(name: string): Token<Service> {
  return new Token(name)
}

/** What a service is asked for by: a token, or a class. */
export type Key<Service = unknown> = Token<Service> | (abstract new (...parameters: never[]) => Service)

export function isClass(value: unknown): value is new (...parameters: unknown[]) => unknown {
  // Of all functions, only classes and built-in constructors have a prototype that cannot be replaced.
  return typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false
}

export function assertKey(key: unknown): void {
  if (key instanceof Token || typeof key === 'function') return
  throw new CorvelError(
    'E_INVALID_KEY',
    `A service's key is a class or a token(), not ${kindOf(key)}.` +
      (key === undefined ? ' Look for files that import each other.' : ''),
  )
}
