import { facade, inject, isClass } from '../../container/index.js'
import { Database } from '../../database/index.js'
import { CorvelError, isPlainObject, kindOf } from '../../support/index.js'
import { instanceJob, type QueueAs } from '../queue/index.js'

type Handle<Event> = (event: Event) => unknown

/** A function, or a class that the container makes for each event. */
export type EventListener<Event> = Handle<Event> | (new () => { handle: Handle<Event> })

export interface ListenerOptions {
  /** Waits until the open transaction has been committed, and is never called if it is not. */
  readonly afterCommit?: boolean
  /** Has a worker call the listener later, as a job of this name. The event's public fields must be plain data. */
  readonly queue?: QueueAs
}

interface Subscription extends ListenerOptions {
  readonly type: abstract new (...parameters: never[]) => object
  readonly call: Handle<object>
}

/** Tells any number of listeners that something has happened. An event is an instance of any class. */
export class EventDispatcher {
  readonly #subscriptions = new Set<Subscription>()

  /** Listens for a class of events, its subclasses too. Gives the function that stops. */
  on<Event extends object>(
    type: abstract new (...parameters: never[]) => Event,
    listener: EventListener<NoInfer<Event>>,
    options?: ListenerOptions,
  ): () => void {
    if (typeof type !== 'function' || typeof listener !== 'function') {
      throw new CorvelError(
        'E_INVALID_LISTENER',
        "on() takes an event's class, and a function or a class with handle().",
      )
    }
    const hear: Handle<object> = (event) =>
      isClass(listener)
        ? inject(listener as new () => { handle: Handle<object> }).handle(event)
        : (listener as Handle<object>)(event)
    const subscription = {
      type,
      call: options?.queue ? instanceJob(options.queue, type.prototype, hear) : hear,
      ...options,
    }
    this.#subscriptions.add(subscription)
    return () => void this.#subscriptions.delete(subscription)
  }

  /** Awaits the listeners one by one, in the order that they were added. One that throws stops the rest. */
  async emit(event: object): Promise<void> {
    if (typeof event !== 'object' || event === null || isPlainObject(event)) {
      throw new CorvelError('E_INVALID_EVENT', `An event is an instance of a class, not ${kindOf(event)}.`)
    }
    for (const { call, afterCommit } of [...this.#subscriptions].filter(({ type }) => event instanceof type)) {
      const db = afterCommit ? inject.optional(Database) : undefined
      await (db ? db.afterCommit(() => call(event)) : call(event))
    }
  }
}

/** The current app's events. */
export const Events: EventDispatcher = facade(EventDispatcher)
