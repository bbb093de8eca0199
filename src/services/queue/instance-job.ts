import { inject } from '../../container/index.js'
import { type JobOptions, job } from './job.js'
import { type DispatchOptions, JobQueue } from './queue.js'

/** A job's name, alone or with its options. */
export type QueueAs = string | (JobOptions & { readonly name: string })

/**
 * Registers a job whose payload is an instance of a class, and gives the function that dispatches one.
 * The instance travels as its own public fields, and is made again without its constructor.
 */
export function instanceJob(
  as: QueueAs,
  prototype: object,
  handle: (instance: object) => unknown,
): (instance: object, options?: DispatchOptions) => Promise<void> {
  const { name, ...options } = typeof as === 'string' ? { name: as } : as
  const made = job(
    name,
    (fields: object) => handle(Object.create(prototype, Object.getOwnPropertyDescriptors(fields))),
    options,
  )
  inject(JobQueue).register(made)
  return (instance, more) => inject(JobQueue).dispatch(made, { ...instance }, more)
}
