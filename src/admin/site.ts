import { HttpError } from '../http/index.js'
import { CorvelError } from '../support/index.js'
import type { Resource } from './resources/resource.js'

export const ROOT = '/admin'

/** One back office: its name and its resources. */
export class Site {
  readonly title: string
  readonly resources: readonly Resource[]
  /** Where a form posts to sign out, if the admin has a sign-in of its own. */
  readonly signOutUrl: string | undefined

  constructor(title: string, resources: readonly Resource[], signOutUrl: string | undefined) {
    const twin = resources.find(({ name }, index) => resources.findIndex((other) => other.name === name) !== index)
    if (twin) throw new CorvelError('E_INVALID_ADMIN', `The admin has two resources for "${twin.name}".`)
    this.title = title
    this.resources = resources
    this.signOutUrl = signOutUrl
  }

  find(name: string): Resource | undefined {
    return this.resources.find((resource) => resource.name === name)
  }

  findOrFail(name: string): Resource {
    const resource = this.find(name)
    if (resource) return resource
    throw new HttpError(404, `There is no table "${name}".`)
  }
}
