import type { JsonReply, ParamsOf, RedirectReply, Reply, ViewReply } from '../http/index.js'
import type { Json } from '../orm/index.js'
import type { Empty, Simplify } from '../support/index.js'
import type { HtmlOnly } from '../view/index.js'

type Shown<Props> = {
  [Name in keyof Props as NonNullable<Props[Name]> extends HtmlOnly<unknown> ? never : Name]: Props[Name]
}

/** What a JSON client gets for a handler's result. */
export type Answer<Result> =
  Result extends ViewReply<infer Props>
    ? Json<Shown<Props>>
    : Result extends RedirectReply<infer Flash, infer Value>
      ? [Value] extends [never]
        ? [keyof Flash] extends [never]
          ? unknown
          : Json<Simplify<Flash>>
        : Json<Value>
      : Result extends JsonReply<infer Value>
        ? Json<Value>
        : Result extends Reply | Buffer
          ? unknown
          : undefined extends Result
            ? undefined
            : Json<Result>

/** A part that is optional if all of its own parts are, and of any type if the route has no schema for it. */
type Part<Name extends string, Value> = unknown extends Value
  ? { readonly [Key in Name]?: unknown }
  : Empty extends Value
    ? { readonly [Key in Name]?: Value }
    : { readonly [Key in Name]: Value }

export type CallOptions<Found extends { path: string; query: unknown; body: unknown }> = Part<
  'params',
  ParamsOf<Found['path'], string | number | bigint>
> &
  Part<'query', Found['query']> &
  Part<'body', Found['body']> & { readonly headers?: Readonly<Record<string, string>>; readonly signal?: AbortSignal }

type Matching<Endpoints, Verb, Path = string> = Endpoints extends {
  method: infer Methods
  path: infer Own extends string
  query: unknown
  body: unknown
  result: unknown
}
  ? Verb extends Methods
    ? Own extends Path
      ? Endpoints
      : never
    : never
  : never

export type Call<Endpoints, Verb> = <Path extends Matching<Endpoints, Verb>['path']>(
  path: Path,
  ...options: Empty extends CallOptions<Matching<Endpoints, Verb, Path>>
    ? [options?: CallOptions<Matching<Endpoints, Verb, Path>>]
    : [options: CallOptions<Matching<Endpoints, Verb, Path>>]
) => Promise<Answer<Matching<Endpoints, Verb, Path>['result']>>
