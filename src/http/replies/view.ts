import { type Awaitable, andThen, type Empty } from '../../support/index.js'
import { type Children, type Component, HtmlOnly, render } from '../../view/index.js'
import { HttpError } from '../errors/http-error.js'
import { loadLayoutData } from '../middleware/layout-data.js'
import { exchangeOf } from '../request/exchange.js'
import { rememberPage } from '../request/previous.js'
import type { HttpRequest } from '../request/request.js'
import { takeFlash } from '../session/flash.js'
import { NEGOTIATED_BY, negotiatedJson, takesJson } from './negotiation.js'
import type { Outgoing } from './outgoing.js'
import { Reply } from './reply.js'

/** A page and its props. Under `ajaxify()` a JSON client gets the props, and the page is never rendered. */
export class ViewReply<Props extends object = Record<string, unknown>> extends Reply {
  readonly page: Component<never>
  readonly props: Props
  /** @internal */
  readonly isHtmlOnly: boolean = false

  constructor(page: Component<never>, props: Props) {
    super()
    this.page = page
    this.props = props
  }

  /** Refuses JSON clients, with 406. */
  htmlOnly(): this {
    return this.copy({ isHtmlOnly: true })
  }

  protected content(request: HttpRequest): Awaitable<Outgoing> {
    if (!takesJson(request))
      return andThen(takeFlash(request), () => andThen(loadLayoutData(request), () => this.html(request)))
    if (this.isHtmlOnly) throw new HttpError(406, 'This page has no JSON form.')
    return negotiatedJson(this.props, this.status ?? 200)
  }

  protected html(request: HttpRequest): Outgoing {
    const props = Object.fromEntries(Object.entries(this.props).map(([name, prop]) => [name, HtmlOnly.unwrap(prop)]))
    const outgoing: Outgoing = {
      status: this.status ?? 200,
      headers: { 'content-type': HTML },
      body: render(this.page as Component<object>, props),
    }
    if (request[exchangeOf].negotiates) {
      outgoing.headers.vary = NEGOTIATED_BY
      rememberPage(request, outgoing)
    }
    return outgoing
  }
}

export const HTML = 'text/html; charset=utf-8'

type Offered<Props> = { [Name in keyof Props]: Props[Name] | HtmlOnly<Props[Name]> }

/**
 * @example
 * route.get('/users/:id', async ({ params }) => view(UserPage, { user: await User.findOrFail(params.id) }))
 */
export function view(page: () => Children): ViewReply<Empty>
export function view<Props extends object, Given extends Offered<NoInfer<Props>>>(
  page: Component<Props>,
  props: Given,
): ViewReply<Given>
export function view(page: Component<never>, props: object = {}): ViewReply<object> {
  return new ViewReply(page, props)
}
