import type { Provider } from '../../container/index.js'
import { Background } from '../../support/index.js'
import { Scheduler } from './scheduler.js'
import type { Task } from './task.js'

export { Schedule, Scheduler } from './scheduler.js'
export { type Task, task } from './task.js'

export function scheduleProvider(tasks: readonly Task[] = []): Provider {
  return {
    register: (container) =>
      void container.singleton(Scheduler, () =>
        tasks.reduce((scheduler, each) => scheduler.add(each), new Scheduler(container)),
      ),
    boot(container) {
      const scheduler = container.make(Scheduler)
      container.make(Background).add(() => scheduler.start())
    },
  }
}

/** Notes the name of each task that is added or run, and runs none. For `swap(Schedule, …)`. */
export function fakeSchedule(): Pick<Scheduler, 'add' | 'run'> & { readonly added: string[]; readonly ran: string[] } {
  const [added, ran]: [string[], string[]] = [[], []]
  return {
    added,
    ran,
    add({ name }) {
      added.push(name)
      return this as unknown as Scheduler
    },
    run: async (name) => void ran.push(name),
  }
}
