import { HttpError } from '../../http/index.js'
import { ValidationError } from '../../validation/index.js'
import type { Grant } from '../access/grant.js'
import { findAllOrFail, findBy, findByKeys } from '../records/find.js'
import { columnOf, matching } from '../records/matching.js'
import type { Row } from '../records/row.js'
import type { AnyQuery } from '../resources/definition.js'
import type { Field } from '../resources/field.js'
import type { HasMany, ManyToMany, ToMany } from '../resources/relations.js'
import { Typed } from '../writing/input.js'
import { assertAllowed, type Writer } from '../writing/writer.js'

/** The records that belong to one, as far as the visitor may see and change them. */
export interface Related {
  readonly relation: ToMany
  readonly target: Grant
  readonly query: AnyQuery
  /** The values that make a record one of them. Absent where it takes a pivot's row. */
  readonly match?: readonly (readonly [Field, string])[]
  readonly canCreate: boolean
  readonly canLink: boolean
  readonly canUnlink: boolean
  /** These take the keys of the target's records. */
  link(writer: Writer, keys: readonly string[]): Promise<void>
  unlink(writer: Writer, keys: readonly string[]): Promise<void>
}

export function visibleRelations({ access, resource }: Grant): ToMany[] {
  const isWithheld = (name: string): boolean => access.site.resources.has(name) && !access.find(name)
  return access.site.relations
    .toMany(resource)
    .filter((relation) =>
      relation.kind === 'children'
        ? access.follows(relation.reference)
        : !isWithheld(relation.target.name) && !isWithheld(relation.pivot.name),
    )
}

export async function relatedTo(owner: Row, relation: ToMany): Promise<Related> {
  const target = owner.grant.access.findOrFail(relation.target.name)
  return relation.kind === 'children' ? children(owner, relation, target) : linked(owner, relation, target)
}

/** A pivot that is a resource has its own say in the making and removing of links. */
export function pivotAllows(
  { access }: Grant,
  { pivot, toOwner, toTarget }: ManyToMany,
  ability: 'create' | 'delete',
): boolean {
  const grant = access.find(pivot.name)
  if (grant && ability === 'create' && ![toOwner, toTarget].every((field) => grant.canEdit(field))) return false
  return !grant || (pivot.key.length > 0 ? grant.can(ability) : (pivot.options.can?.[ability] ?? true) === true)
}

function children(owner: Row, relation: HasMany, target: Grant): Related {
  const { fields, targets, type } = relation.reference
  const presets = fields.map((field, index): [Field, string] => [field, owner.text(targets[index] as Field)])
  if (type) presets.push([type.field, type.name])
  const isReachable = targets.every((field) => owner.get(field) !== null)
  const query = matching(
    target.query(),
    target.resource,
    presets.map(([field]) => field),
    isReachable ? [presets.map(([, text]) => text)] : [],
  )
  const canSet = isReachable && !owner.isTrashed && presets.every(([field]) => target.canEdit(field))
  const canLink = canSet && target.can('update') && !fields.some(({ column }) => column.primary)
  const set = async (
    writer: Writer,
    rows: readonly Row[],
    values: readonly (readonly [Field, unknown])[],
  ): Promise<void> => {
    for (const row of rows) await writer.update(row, new Map(values))
  }
  return {
    relation,
    target,
    query,
    match: presets,
    canCreate: canSet && target.can('create'),
    canLink,
    canUnlink: canLink && presets.every(([{ column }]) => column.nullable),
    link: async (writer, keys) =>
      set(
        writer,
        await findAllOrFail(target, keys, target.query().forUpdate()),
        presets.map(([field, text]) => [field, new Typed(text)]),
      ),
    unlink: async (writer, keys) =>
      set(
        writer,
        await findAllOrFail(target, keys, query.forUpdate()),
        presets.map(([field]) => [field, null]),
      ),
  }
}

interface PivotActions {
  attach(records: unknown): Promise<void>
  detach(records: unknown): Promise<number>
}

async function linked(owner: Row, relation: ManyToMany, target: Grant): Promise<Related> {
  const { grant, record } = owner
  const { pivot, toOwner, toTarget, type, name, label, method } = relation
  const [ownKey, targetKey] = [grant.resource.key[0], target.resource.key[0]] as [Field, Field]
  const pivotGrant = grant.access.find(pivot.name)
  const ends = [toOwner, toTarget, ...(type ? [type.field] : [])]
  const tuple = (far: string[]): string[] => [owner.text(ownKey), ...far, ...(type ? [type.name] : [])]
  const links = matching(
    pivotGrant?.query() ?? pivot.query(),
    pivot,
    ends.filter((field) => field !== toTarget),
    [tuple([])],
  )
  const query = target
    .query()
    .restrict((rows) =>
      rows.whereIn(
        columnOf(target.resource, targetKey),
        links.unordered().select(columnOf(pivot, toTarget).as('linked')),
      ),
    )
  const canChange = !owner.isTrashed && (await grant.allows('update', record))

  const actions = (): PivotActions => record.related(method as never) as unknown as PivotActions
  const assertMay = (ability: 'create' | 'delete'): void => {
    if (!pivotAllows(grant, relation, ability)) throw new HttpError(403, `You may not change the links to ${label}.`)
  }
  const pivotRows = (visible: Grant, rows: readonly Row[]): Promise<Row[]> =>
    findBy(
      visible,
      ends,
      rows.map((row) => tuple([row.text(targetKey)])),
    )
  return {
    relation,
    target,
    query,
    canCreate: false,
    canLink: canChange && pivotAllows(grant, relation, 'create'),
    canUnlink: canChange && pivotAllows(grant, relation, 'delete'),

    async link(writer, keys) {
      assertMay('create')
      const wanted = await findByKeys(target, keys)
      if (wanted.length < new Set(keys).size)
        throw new ValidationError({ [name]: `${label} has no such record to link.` })
      const present = new Set((await findByKeys(target, keys, query)).map(({ key }) => key))
      const rows = wanted.filter(({ key }) => !present.has(key))
      if (rows.length === 0) return
      await actions().attach(rows.map((row) => row.record))
      if (pivotGrant && pivot.options.rows && (await pivotRows(pivotGrant, rows)).length < rows.length)
        throw pivotGrant.refusal('create')
      writer.log(owner, 'link', [{ column: name, from: null, to: rows.map(({ key }) => key) }])
    },

    async unlink(writer, keys) {
      assertMay('delete')
      const rows = await findByKeys(target, keys, query)
      if (rows.length === 0) return
      if (pivotGrant && pivot.key.length > 0)
        for (const row of await pivotRows(pivotGrant, rows)) await assertAllowed('delete', row)
      await actions().detach(rows.map((row) => row.record))
      writer.log(owner, 'unlink', [{ column: name, from: rows.map(({ key }) => key), to: null }])
    },
  }
}
