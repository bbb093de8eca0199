import type { ForeignKeyInfo } from '../../database/index.js'
import type { ModelRelation } from '../../orm/index.js'
import { sentenceCase } from '../../support/index.js'
import type { Field } from './field.js'
import { Resource } from './resource.js'

/** The value that a polymorphic type must have. */
export interface TypeMark {
  readonly field: Field
  readonly name: string
}

/** Columns of one resource that point at another. */
export interface Reference {
  readonly from: Resource
  readonly fields: readonly Field[]
  readonly to: Resource
  readonly targets: readonly Field[]
  readonly type?: TypeMark | undefined
}

interface Listed {
  /** Its name in URLs. */
  readonly name: string
  readonly label: string
  readonly target: Resource
}

export interface HasMany extends Listed {
  readonly kind: 'children'
  readonly reference: Reference
}

export interface ManyToMany extends Listed {
  readonly kind: 'pivot'
  /** The relation's name on the model. */
  readonly method: string
  readonly pivot: Resource
  readonly toOwner: Field
  readonly toTarget: Field
  readonly type: TypeMark | undefined
}

export type ToMany = HasMany | ManyToMany

/** How the resources point at each other, by their foreign keys and their models' relations. */
export class Relations {
  readonly #resources: ReadonlyMap<string, Resource>
  readonly #references: readonly Reference[]

  constructor(resources: ReadonlyMap<string, Resource>) {
    this.#resources = resources
    const all = [...resources.values()].flatMap((resource) => [
      ...foreignKeysOf(resource).flatMap((key) => this.#ofKey(resource, key) ?? []),
      ...resource.model.relations().flatMap((relation) => this.#ofRelation(resource, relation) ?? []),
    ])
    const identity = ({ from, fields, to }: Reference): string =>
      JSON.stringify([from.name, to.name, ...fields.map(({ name }) => name)])
    this.#references = [...new Map(all.map((reference) => [identity(reference), reference])).values()]
  }

  from(resource: Resource): Reference[] {
    return this.#references.filter(({ from }) => from === resource)
  }

  to(resource: Resource): Reference[] {
    return this.#references.filter(({ to }) => to === resource)
  }

  toMany(resource: Resource): ToMany[] {
    const pivots = resource.model.relations().flatMap((relation) => this.#ofPivot(resource, relation) ?? [])
    // A pivot that holds nothing but its links is not shown a second time.
    const isBarePivot = ({ from, fields }: Reference): boolean =>
      pivots.some(
        ({ pivot, toOwner, toTarget, type }) =>
          pivot === from &&
          fields[0] === toOwner &&
          from.fields.every((field) => [toOwner, toTarget, type?.field].includes(field) || field.column.autoIncrement),
      )
    const references = this.to(resource).filter((reference) => !isBarePivot(reference))
    const children = references.map((reference): HasMany => {
      const { from, fields } = reference
      const needsColumns = from === resource || references.some((other) => other !== reference && other.from === from)
      const by = (part: 'name' | 'label'): string =>
        needsColumns ? `${from[part]} by ${fields.map((field) => field[part]).join(', ')}` : from[part]
      return { kind: 'children', name: by('name'), label: by('label'), target: from, reference }
    })
    const all = [...children, ...pivots]
    const isAmbiguous = ({ label, target }: ToMany): boolean =>
      label === target.label && (target === resource || all.filter((other) => other.label === label).length > 1)
    return all.map((relation) =>
      relation.kind === 'pivot' && isAmbiguous(relation) ? { ...relation, label: relation.name } : relation,
    )
  }

  #ofKey(from: Resource, { columns, references }: ForeignKey): Reference | undefined {
    const to = this.#resources.get(references.table)
    if (!to) return undefined
    const fields = columns.flatMap((name) => from.named(name) ?? [])
    const targets = references.columns.length > 0 ? references.columns.flatMap((name) => to.named(name) ?? []) : to.key
    return fields.length === columns.length && targets.length === columns.length
      ? { from, fields, to, targets }
      : undefined
  }

  #ofRelation(owner: Resource, relation: ModelRelation): Reference | undefined {
    const target = this.#ofModel(relation.target)
    if (!target || (relation.kind !== 'parent' && relation.kind !== 'children')) return undefined
    const sides = [
      { resource: owner, fields: owner.keyed(relation.ownerKey) },
      { resource: target, fields: target.keyed(relation.targetKey) },
    ] as const
    const [child, parent] = relation.kind === 'parent' ? sides : [sides[1], sides[0]]
    return {
      from: child.resource,
      fields: child.fields,
      to: parent.resource,
      targets: parent.fields,
      type: markOf(child.resource, relation),
    }
  }

  #ofPivot(owner: Resource, relation: ModelRelation): ManyToMany | undefined {
    const target = this.#ofModel(relation.target)
    if (!relation.pivot || !target || target.key.length === 0) return undefined
    const pivot = this.#ofModel(relation.pivot.model) ?? new Resource({ model: relation.pivot.model, options: {} })
    const [toOwner, toTarget] = pivot.keyed([relation.pivot.ownerKey, relation.pivot.targetKey]) as [Field, Field]
    const isDiscovered = owner.definition.table !== undefined
    const name = isDiscovered ? `${pivot.name} to ${toTarget.name}` : relation.name
    const label = isDiscovered ? target.label : sentenceCase(name)
    return {
      kind: 'pivot',
      name,
      label,
      method: relation.name,
      target,
      pivot,
      toOwner,
      toTarget,
      type: markOf(pivot, relation),
    }
  }

  #ofModel(model: ModelRelation['target']): Resource | undefined {
    return [...this.#resources.values()].find(
      ({ definition }) => definition.model === model || definition.model.prototype instanceof model,
    )
  }
}

type ForeignKey = Pick<ForeignKeyInfo, 'columns' | 'references'>

function foreignKeysOf({ definition, fields }: Resource): readonly ForeignKey[] {
  if (definition.table) return definition.table.foreignKeys.filter(({ references }) => references.schema === undefined)
  return fields.flatMap(({ name, column: { references } }) =>
    references
      ? {
          columns: [name],
          references: { table: references.table, columns: references.column ? [references.column] : [] },
        }
      : [],
  )
}

function markOf(holder: Resource, { type }: ModelRelation): TypeMark | undefined {
  const [field] = holder.keyed(type?.key)
  return type && field && { field, name: type.name }
}
