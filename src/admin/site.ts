import { inject } from '../container/index.js'
import { Database, type TableInfo } from '../database/index.js'
import type { Context } from '../http/index.js'
import { Options } from '../services/options/index.js'
import { Queue } from '../services/queue/index.js'
import { CorvelError, getOrInsert } from '../support/index.js'
import { passes, type Rule } from './access/rule.js'
import { AuditTrail } from './audit/trail.js'
import type { IconName } from './components/icon.js'
import { type AdminOptions, faultsOfOptions } from './options.js'
import { ACTIVITY, JOBS, OPTIONS, PAGES, SIGN_OUT } from './paths.js'
import { faultsOfResource } from './resources/check.js'
import { Relations } from './resources/relations.js'
import { Resource } from './resources/resource.js'
import { readSchema } from './resources/schema.js'
import { nameOfUser } from './sign-in/password.js'

/** A page in the sidebar that belongs to no resource. */
export interface Section {
  readonly url: string
  readonly label: string
  readonly icon: IconName
  readonly can: Rule
}

/** One back office, as it is for every visitor. */
export class Site {
  readonly options: AdminOptions
  readonly title: string
  readonly resources: ReadonlyMap<string, Resource>
  readonly relations: Relations
  readonly sections: readonly Section[]
  readonly readOnly: Rule
  readonly signOutUrl: string | undefined
  readonly #trails = new WeakMap<Database, AuditTrail>()
  readonly #schemas = new WeakMap<Database, TableInfo[]>()

  /** @throws `E_INVALID_ADMIN`, with every fault in the options. */
  constructor(options: AdminOptions) {
    const faults = [...faultsOfOptions(options)]
    const resources = new Map<string, Resource>()
    for (const definition of Array.isArray(options.resources)
      ? options.resources.filter((each) => each?.options)
      : []) {
      const resource = new Resource(definition)
      if (resources.has(resource.name)) faults.push(`there are two resources for "${resource.name}".`)
      faults.push(...Array.from(faultsOfResource(resource), (fault) => `${resource.name}: ${fault}`))
      resources.set(resource.name, resource)
    }
    if (faults.length > 0)
      throw new CorvelError(
        'E_INVALID_ADMIN',
        `The admin's options are not right:${faults.map((fault) => `\n- ${fault}`).join('')}`,
      )

    this.options = options
    this.title = options.title ?? 'Admin'
    this.resources = resources
    this.relations = new Relations(resources)
    this.sections = sectionsOf(options)
    this.readOnly = options.readOnly ?? false
    this.signOutUrl = options.auth ? SIGN_OUT : options.signOutUrl
  }

  async userOf(context: Context): Promise<string> {
    const { user, auth } = this.options
    return String(await (user ? user(context) : auth ? nameOfUser(auth) : context.request.ip))
  }

  trail(): AuditTrail {
    const [first] = this.resources.values()
    const db = this.options.audit ?? inject.optional(Database) ?? first?.db ?? inject(Database)
    return getOrInsert(this.#trails, db, () => new AuditTrail(db))
  }

  /** A database's tables, as they were when they were first asked for. */
  async schemaOf(db: Database): Promise<TableInfo[]> {
    const tables = this.#schemas.get(db) ?? (await readSchema(db))
    this.#schemas.set(db, tables)
    return tables
  }
}

function sectionsOf({ pages = [], can = {} }: AdminOptions): Section[] {
  const ifUsed =
    (isUsed: () => boolean, rule: Rule = true): Rule =>
    (context) =>
      isUsed() && passes(rule, context)
  return [
    ...pages.map(
      ({ path, label, can = true }): Section => ({ url: `${PAGES}/${path}`, label, icon: 'file-earmark-text', can }),
    ),
    { url: ACTIVITY, label: 'Activity', icon: 'clock-history', can: can.activity ?? true },
    {
      url: OPTIONS,
      label: 'Options',
      icon: 'sliders',
      can: ifUsed(() => inject.optional(Database) !== undefined && Options.declared.length > 0, can.options),
    },
    {
      url: JOBS,
      label: 'Failed jobs',
      icon: 'exclamation-octagon',
      can: ifUsed(() => Queue.jobNames.length > 0, can.jobs),
    },
  ]
}
