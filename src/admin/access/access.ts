import { type Context, HttpError, type HttpRequest } from '../../http/index.js'
import { CorvelError } from '../../support/index.js'
import type { Reference } from '../resources/relations.js'
import type { Section, Site } from '../site.js'
import { Grant } from './grant.js'
import { passes } from './rule.js'

const decided = new WeakMap<HttpRequest, Access>()

/** What the visitor of one request may do in the admin. */
export class Access {
  readonly site: Site
  readonly context: Context
  /** The visitor's name, in the menu and the audit trail. */
  readonly user: string
  readonly isReadOnly: boolean
  /** The pages beside the resources' that the visitor may open. */
  readonly sections: Section[] = []
  readonly #grants = new Map<string, Grant>()

  private constructor(site: Site, context: Context, user: string, isReadOnly: boolean) {
    this.site = site
    this.context = context
    this.user = user
    this.isReadOnly = isReadOnly
  }

  /** Asks the site's rules, for a visitor who has been let in. */
  static async decide(site: Site, context: Context): Promise<Access> {
    const access = new Access(site, context, await site.userOf(context), await passes(site.readOnly, context))
    for (const resource of site.resources.values()) {
      const grant = await Grant.decide(access, resource)
      if (grant) access.#grants.set(resource.name, grant)
    }
    for (const section of site.sections) if (await passes(section.can, context)) access.sections.push(section)
    decided.set(context.request, access)
    return access
  }

  static of({ request }: { readonly request: HttpRequest }): Access {
    const access = decided.get(request)
    if (access) return access
    throw new CorvelError('E_INVALID_ADMIN', "This route is not the admin's. Add it with admin({ pages }).")
  }

  static isDecided({ request }: Context): boolean {
    return decided.has(request)
  }

  get grants(): Grant[] {
    return [...this.#grants.values()]
  }

  find(name: string): Grant | undefined {
    return this.#grants.get(name)
  }

  /** A resource that the visitor may not view is no different from one that is not there. */
  findOrFail(name: string): Grant {
    const grant = this.find(name)
    if (grant) return grant
    throw new HttpError(404, `There is no table "${name}".`)
  }

  /** Whether the visitor may see both ends of a foreign key. */
  follows({ from, fields, to, targets }: Reference): boolean {
    return (
      this.find(from.name)?.visible(fields).length === fields.length &&
      this.find(to.name)?.visible(targets).length === targets.length
    )
  }

  mayOpen(url: string): boolean {
    return this.sections.some((section) => section.url === url)
  }
}

/** The grant for the table in a route's path. */
export function grantFor(context: { readonly request: HttpRequest }): Grant {
  return Access.of(context).findOrFail(context.request.segment(3) ?? '')
}
