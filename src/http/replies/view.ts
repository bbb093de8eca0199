import type { Empty } from '../../support/index.js'
import { type Children, type Component, HtmlOnly, render } from '../../view/index.js'
import { HttpError } from '../errors/http-error.js'
import type { HttpRequest } from '../request/request.js'
import { jsonContent } from './json.js'
import type { Outgoing } from './outgoing.js'
import { Reply } from './reply.js'

export const NEGOTIATED_BY = 'Accept, X-Requested-With'

/** A page and its props. Under `ajaxify()` a JSON client gets the props, and the page is never rendered. */
export class ViewReply<Props extends object = Record<string, unknown>> extends Reply {
  readonly page: Component<never>
  readonly props: Props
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

  protected content(request: HttpRequest): Outgoing {
    const status = this.status ?? 200
    if (request.negotiates && request.wantsJson) {
      if (this.isHtmlOnly) throw new HttpError(406, 'This page has no JSON form.')
      return asNegotiatedJson(jsonContent(this.props, status))
    }
    const props = Object.fromEntries(Object.entries(this.props).map(([name, prop]) => [name, HtmlOnly.unwrap(prop)]))
    const headers = { 'content-type': 'text/html; charset=utf-8', ...(request.negotiates && { vary: NEGOTIATED_BY }) }
    return { status, headers, body: render(this.page as Component<object>, props) }
  }
}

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

/** Browsers key their history by URL alone, so without `no-store` the Back button could show this in place of the page. */
export function asNegotiatedJson(outgoing: Outgoing): Outgoing {
  Object.assign(outgoing.headers, { vary: NEGOTIATED_BY, 'cache-control': 'no-store' })
  return outgoing
}
