import { facade, inject, isClass } from '../../container/index.js'
import { type Awaitable, CorvelError, kindOf } from '../../support/index.js'
import { type DispatchOptions, instanceJob, type QueueAs } from '../queue/index.js'

/**
 * A request to do one thing. `Result` is what its handler gives.
 *
 * @example
 * class Publish extends Command<Article> { constructor(readonly id: number) { super() } }
 */
export abstract class Command<Result = void> {
  /** Carries the result's type. It has no value at run time. */
  declare readonly '~result': Result
}

type AnyCommand = Command<unknown>
type Handle<Given extends AnyCommand> = (command: Given) => Awaitable<Given['~result']>

/** A function, or a class that the container makes for each command. */
export type CommandHandler<Given extends AnyCommand> = Handle<Given> | (new () => { handle: Handle<Given> })

/** Wraps every handler. It returns what `next()` gives. */
export type BusMiddleware = (command: AnyCommand, next: () => Promise<unknown>) => unknown

/** Sends each command to its one handler. */
export class CommandBus {
  readonly #handlers = new Map<unknown, { readonly name: string }>()
  readonly #middleware: BusMiddleware[] = []

  readonly #queued = new Map<unknown, ReturnType<typeof instanceJob>>()

  /**
   * With `queue`, the command can also be given to `enqueue()`. That is the name of its job.
   *
   * @throws `E_DUPLICATE_HANDLER` if the command has one already.
   */
  handle<Given extends AnyCommand>(
    type: new (...parameters: never[]) => Given,
    handler: CommandHandler<NoInfer<Given>>,
    { queue }: { readonly queue?: QueueAs } = {},
  ): this {
    if (!(type?.prototype instanceof Command) || typeof handler !== 'function') {
      throw new CorvelError(
        'E_INVALID_HANDLER',
        'handle() takes a class that extends Command, and a function or a class with handle().',
      )
    }
    const earlier = this.#handlers.get(type)
    if (earlier) {
      throw new CorvelError(
        'E_DUPLICATE_HANDLER',
        `${type.name} already has a handler${earlier.name && `, ${earlier.name}`}. For several, use an event.`,
      )
    }
    this.#handlers.set(type, handler)
    if (queue)
      this.#queued.set(
        type,
        instanceJob(queue, type.prototype, (command) => this.dispatch(command as Given)),
      )
    return this
  }

  /** Has a worker dispatch the command later. Its public fields must be plain data. */
  async enqueue(command: AnyCommand, options?: DispatchOptions): Promise<void> {
    const push = this.#queued.get(command?.constructor)
    if (push) return push(command, options)
    throw new CorvelError(
      'E_MISSING_HANDLER',
      `${command?.constructor?.name} cannot be queued. Give its Bus.handle() the option { queue: 'a-name' }.`,
    )
  }

  /** The first one added is the outermost. */
  use(middleware: BusMiddleware): this {
    this.#middleware.push(middleware)
    return this
  }

  /** @throws `E_MISSING_HANDLER` */
  async dispatch<Result>(command: Command<Result>): Promise<Result> {
    const handler = this.#handlers.get(command?.constructor) as CommandHandler<AnyCommand> | undefined
    if (!handler) {
      const name = command instanceof Command ? command.constructor.name : undefined
      throw new CorvelError(
        'E_MISSING_HANDLER',
        name
          ? `${name} has no handler. Call Bus.handle(${name}, handler) in a provider's boot().`
          : `dispatch() takes a Command, not ${kindOf(command)}.`,
      )
    }
    const run = async (): Promise<unknown> =>
      isClass(handler)
        ? inject(handler as new () => { handle: Handle<AnyCommand> }).handle(command)
        : (handler as Handle<AnyCommand>)(command)
    return this.#middleware.reduceRight<typeof run>(
      (next, middleware) => async () => middleware(command, next),
      run,
    )() as Promise<Result>
  }
}

/** The current app's command bus. */
export const Bus: CommandBus = facade(CommandBus)
