import { HttpError } from '../../http/index.js'
import type { Model } from '../../orm/index.js'
import type { AnyQuery } from '../resources/definition.js'
import type { Field } from '../resources/field.js'
import type { Reference } from '../resources/relations.js'
import { guessTitle, type Resource } from '../resources/resource.js'
import type { Access } from './access.js'
import { passes } from './rule.js'

export type Ability = 'create' | 'update' | 'delete' | 'export' | 'import'

/** Which soft-deleted rows a query has. */
export type Trashed = 'without' | 'only' | 'with'

interface Decided {
  readonly fields: readonly Field[]
  readonly editable: readonly Field[]
  readonly abilities: ReadonlySet<Ability>
  readonly rows: AnyQuery
}

/** What one visitor may see of one resource, and do with it. Every page reaches records through one of these. */
export class Grant {
  readonly access: Access
  readonly resource: Resource
  /** The visible fields. */
  readonly fields: readonly Field[]
  readonly #decided: Decided
  #title: readonly Field[] | undefined

  private constructor(access: Access, resource: Resource, decided: Decided) {
    this.access = access
    this.resource = resource
    this.fields = decided.fields
    this.#decided = decided
  }

  /** Gives nothing for a resource that the visitor may not view. */
  static async decide(access: Access, resource: Resource): Promise<Grant | undefined> {
    const { context, isReadOnly } = access
    const { can = {}, rows } = resource.options
    if (!(await passes(can.view ?? true, context))) return undefined

    const [fields, editable]: [Field[], Field[]] = [[], []]
    for (const field of resource.fields) {
      const { column, options } = field
      const isVisible = options.visible === undefined ? !column.hidden : await passes(options.visible, context)
      const isOpen = (column.password === true || isVisible) && !column.guarded
      if (isVisible) fields.push(field)
      if (!column.generated && (options.editable === undefined ? isOpen : await passes(options.editable, context)))
        editable.push(field)
    }

    const canWrite = !isReadOnly && resource.key.length > 0
    const create = canWrite && (await passes(can.create ?? true, context))
    const update = canWrite && can.update !== false
    const abilities = {
      create,
      update,
      delete: canWrite && can.delete !== false,
      export: await passes(can.export ?? true, context),
      import: (create || update) && (await passes(can.import ?? true, context)),
    }
    return new Grant(access, resource, {
      fields,
      editable,
      abilities: new Set((Object.keys(abilities) as Ability[]).filter((ability) => abilities[ability])),
      rows: rows ? await rows(resource.query(), context) : resource.query(),
    })
  }

  /** The fields that name a record. */
  get title(): readonly Field[] {
    const { resource } = this
    this.#title ??= resource.options.title
      ? this.visible(resource.keyed(resource.options.title))
      : guessTitle(this.fields)
    return this.#title
  }

  /** The foreign keys whose parents the visitor may see. */
  get references(): Reference[] {
    return this.access.site.relations.from(this.resource).filter((reference) => this.access.follows(reference))
  }

  /** Whether `rows` or a global scope keeps some rows from the visitor. */
  get isPartial(): boolean {
    return this.query('with').toSql().sql !== this.resource.query().withoutGlobalScopes().toSql().sql
  }

  visible(fields: readonly Field[]): Field[] {
    return fields.filter((field) => this.fields.includes(field))
  }

  field(name: string): Field | undefined {
    return this.fields.find((field) => field.name === name)
  }

  /** The foreign key that is this field alone. */
  referenceOf(field: Field): Reference | undefined {
    return this.references.find(({ fields, type }) => fields.length === 1 && fields[0] === field && !type)
  }

  /** A foreign key cannot be set by someone who may not see what it points at. */
  canEdit(field: Field): boolean {
    const isBlind = ({ fields, to, type }: Reference): boolean =>
      !type && fields.includes(field) && !this.access.find(to.name)
    return this.#decided.editable.includes(field) && !this.access.site.relations.from(this.resource).some(isBlind)
  }

  /** Whether the visitor can see a field, or set it. */
  knows(field: Field): boolean {
    return this.fields.includes(field) || this.canEdit(field)
  }

  /** For `update` and `delete`, whether any record might allow it. */
  can(ability: Ability): boolean {
    return this.#decided.abilities.has(ability)
  }

  async allows(ability: 'update' | 'delete', record: Model): Promise<boolean> {
    return this.can(ability) && passes(this.resource.options.can?.[ability] ?? true, record, this.access.context)
  }

  /** @throws {HttpError} 403. */
  require(ability: Ability): this {
    if (this.can(ability)) return this
    throw this.refusal(ability)
  }

  refusal(verb: string, what = `records of "${this.resource.label}"`): HttpError {
    const isKeyless = this.resource.key.length === 0 && verb !== 'export'
    return new HttpError(
      403,
      isKeyless
        ? `"${this.resource.label}" has no key to tell its rows apart, so it is read-only.`
        : `You may not ${verb} ${what}.`,
    )
  }

  /** The rows that the visitor may reach. Add conditions with `restrict`, so that an `orWhere` in `rows` cannot undo them. */
  query(trashed: Trashed = 'without'): AnyQuery {
    const { rows } = this.#decided
    if (trashed === 'without' || !this.resource.hasTrash) return rows
    return (rows as unknown as Record<string, () => AnyQuery>)[`${trashed}Trashed`]?.() ?? rows
  }

  toJSON(): object {
    const { name, label, url, key } = this.resource
    const columns = this.fields.map((field) => ({
      name: field.name,
      label: field.label,
      type: field.type,
      nullable: field.column.nullable,
      editable: (this.can('create') || this.can('update')) && this.canEdit(field),
    }))
    return { name, label, url, primaryKey: key.map((field) => field.name), columns, can: [...this.#decided.abilities] }
  }
}
