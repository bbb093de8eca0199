import { executorOf } from '../../database/index.js'
import { databaseFor } from '../connection.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import type { HookEvent, HookName } from '../definition/options.js'
import type { RecordState } from './state.js'

export function eventOf(action: HookEvent['action'], changed: readonly Field[]): HookEvent {
  return { action, changed: changed.map(({ key }) => key) }
}

export async function runHooks(state: RecordState, names: readonly HookName[], event: HookEvent): Promise<void> {
  const { hooks, connection } = state.model.description
  for (const name of names) {
    for (const hook of hooks.get(name) ?? []) {
      const call = (): unknown => hook(state.values, event)
      await (name === 'afterCommit' ? databaseFor(connection).afterCommit(call) : call())
    }
  }
}

/** With hooks, a write and all that they do stand or fall together. */
export function withHooks<Outcome>({ hooks, connection }: Description, work: () => Promise<Outcome>): Promise<Outcome> {
  return hooks.size > 0 ? databaseFor(connection)[executorOf].transact(work) : work()
}
