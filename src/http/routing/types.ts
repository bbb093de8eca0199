import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Awaitable, Empty, Simplify } from '../../support/index.js'
import type { Fields } from '../request/nested-names.js'
import type { Limits } from '../settings.js'
import type { Context } from './context.js'

type Segments<Path extends string> = Path extends `${infer Head}/${infer Rest}` ? Head | Segments<Rest> : Path

type NameOf<Segment> = Segment extends `${':' | '*'}${infer Name}`
  ? Name extends `${infer Stem}.${string}`
    ? Stem
    : Name
  : never

/** The parameters that a path names: `:id`, and at its end `:page?` or `*rest`. */
export type ParamsOf<Path extends string, Value = string> = Simplify<
  { [Segment in Exclude<Segments<Path>, `${string}?`> as NameOf<Segment>]: Value } & {
    [Segment in Segments<Path> as Segment extends `:${infer Name}?` ? Name : never]?: Value
  }
>

/** Finds a parameter's record: a model or a query, by its key, or a function. Finding nothing is a 404. */
export type Binder = { findOrFail(this: never, key: string): unknown } | ((value: string, context: Context) => unknown)

export interface RouteOptions {
  /** Text from a form is read as the types that the schema declares. A fault is a `ValidationError`. */
  readonly body?: StandardSchemaV1
  readonly query?: StandardSchemaV1
  /** A path that does not pass is a 404. */
  readonly params?: StandardSchemaV1
  /** Replaces parameters with their records. */
  readonly bind?: Readonly<Record<string, Binder>>
  /** For OpenAPI: what it answers, with 200 or by status. */
  readonly response?: StandardSchemaV1 | Readonly<Record<number, StandardSchemaV1 | null>>
  /** For OpenAPI. */
  readonly summary?: string
  readonly limits?: Partial<Limits>
}

type Parsed<Options, Part extends string, Side extends 'input' | 'output', Otherwise> =
  Options extends Record<Part, infer Schema extends StandardSchemaV1>
    ? NonNullable<Schema['~standard']['types']>[Side]
    : Otherwise

type Bound<Found> = Found extends new () => infer Rec
  ? Rec
  : Found extends (...parameters: never[]) => infer Result
    ? NonNullable<Awaited<Result>>
    : Found extends { '~row'?: infer Item }
      ? Item
      : never

type Override<Base, More> = Simplify<Omit<Base, keyof More> & More>

type BoundParams<Options> = Options extends { bind: infer Binders }
  ? { -readonly [Name in keyof Binders]: Bound<Binders[Name]> }
  : Empty

/** What a route's handler is given. */
export type ContextOf<Path extends string, Options = Empty> = Context<
  Override<Override<ParamsOf<Path>, Parsed<Options, 'params', 'output', Empty>>, BoundParams<Options>>,
  Parsed<Options, 'query', 'output', Fields>,
  Parsed<Options, 'body', 'output', unknown>
>

/** What a typed client knows of a route. */
export interface Endpoint {
  readonly method: string
  readonly path: string
  readonly query: unknown
  readonly body: unknown
  readonly result: unknown
}

export type EndpointOf<Verb extends string, Path extends string, Options, Result> = {
  method: Verb
  path: Path
  query: Parsed<Options, 'query', 'input', unknown>
  body: Parsed<Options, 'body', 'input', unknown>
  result: Awaited<Result>
}

export type Controller = new (...parameters: never[]) => object

/** The names of a controller's methods that can take this context. */
export type ActionOf<Class extends Controller, Given> = {
  [Name in keyof InstanceType<Class>]: InstanceType<Class>[Name] extends (context: Given) => Awaitable<unknown>
    ? Name
    : never
}[keyof InstanceType<Class>]

export type ResultOf<Class extends Controller, Action> = InstanceType<Class>[Action &
  keyof InstanceType<Class>] extends (...parameters: never[]) => infer Result
  ? Result
  : never

export type Joined<Prefix extends string, Path extends string> = Prefix extends '' | '/'
  ? Path
  : Path extends '/'
    ? Prefix
    : `${Prefix}${Path}`

export type Prefixed<Prefix extends string, Each> = Each extends Endpoint
  ? { [Part in keyof Each]: Part extends 'path' ? Joined<Prefix, Each['path']> : Each[Part] }
  : never

/** Every endpoint in some routes, however they are nested. */
export type EndpointsOf<Nested> = Nested extends { readonly '~endpoints': infer Each }
  ? Each
  : Nested extends readonly (infer Item)[]
    ? [Nested] extends [Item]
      ? never
      : EndpointsOf<Item>
    : never
