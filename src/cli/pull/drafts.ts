import type { ResourceDefinition } from '../../admin/index.js'
import type { ForeignKeyInfo, TableInfo } from '../../database/index.js'
import { type AnyModel, describeModel, type ModelColumn } from '../../orm/index.js'
import { isClassName, isPropertyName, Name } from '../names.js'

/** A model that is yet to be written, with the names that its code will have. */
export interface Draft {
  readonly model: AnyModel
  readonly table: TableInfo
  readonly name: Name
  readonly className: string
  readonly file: string
  /** By their properties. */
  readonly columns: ReadonlyMap<string, ModelColumn>
  readonly relations: Map<string, DraftRelation>
}

export interface DraftRelation {
  readonly kind: 'belongsTo' | 'hasOne' | 'hasMany' | 'belongsToMany'
  readonly models: readonly Draft[]
  readonly keys: readonly string[]
  /** The parent's property, where that is not its key. */
  readonly references?: string | undefined
}

export function draftModels(resources: readonly ResourceDefinition[]): Draft[] {
  const files = new Set<string>()
  const drafts = resources.map(({ model, table }): Draft => {
    const singular = new Name(String(table?.name)).singular
    const safe =
      isClassName(singular.pascal) && !/^(column|model|sql)$/.test(singular.pascal)
        ? singular
        : new Name(`table ${singular.words}`)
    const name = new Name(firstFree([safe.kebab], (kebab) => !files.has(new Name(kebab).pascal.toLowerCase())))
    files.add(name.pascal.toLowerCase())
    const columns = new Map<string, ModelColumn>()
    for (const column of describeModel(model).columns) {
      const { camel, pascal } = new Name(column.name)
      columns.set(
        firstFree([camel, `${camel}Value`, `column${pascal}`], (key) => isPropertyName(key) && !columns.has(key)),
        column,
      )
    }
    return {
      model,
      table: table as TableInfo,
      name,
      className: name.pascal,
      file: name.kebab,
      columns,
      relations: new Map(),
    }
  })
  for (const child of drafts) for (const key of child.table.foreignKeys) addDirect(child, key, drafts)
  for (const owner of drafts) addPivots(owner, drafts)
  return drafts
}

function addDirect(child: Draft, { columns, references }: ForeignKeyInfo, drafts: readonly Draft[]): void {
  const parent = drafts.find(({ table }) => table.name === references.table && references.schema === undefined)
  const key = propertyOf(child, ({ name }) => name === columns[0])
  const target = parent && propertyOf(parent, ({ name }) => name === references.columns[0])
  // A relation goes by one column.
  if (!parent || !key || !target || columns.length > 1) return
  const link = {
    keys: [key],
    references: parent.table.primaryKey.join('\0') === references.columns[0] ? undefined : target,
  }
  const role = new Name(key.replace(/(?<=.)Id$/, ''))
  add(child, [role.camel, `${role.camel}${parent.className}`], { ...link, kind: 'belongsTo', models: [parent] })

  const isOne = child.columns.get(key)?.unique || child.table.primaryKey.join('\0') === columns[0]
  const { camel } = isOne ? child.name : child.name.plural
  const isAlone =
    child !== parent &&
    child.table.foreignKeys.filter((other) => other.references.table === references.table).length === 1
  add(parent, [...(isAlone ? [camel] : []), `${camel}By${role.pascal}`], {
    ...link,
    kind: isOne ? 'hasOne' : 'hasMany',
    models: [child],
  })
}

function addPivots(owner: Draft, drafts: readonly Draft[]): void {
  for (const { target: model, pivot: through } of describeModel(owner.model).relations()) {
    const [target, pivot] = [model, through?.model].map((wanted) => drafts.find((draft) => draft.model === wanted))
    if (!target || !pivot || !through) continue
    const keys = [through.ownerKey, through.targetKey].map((wanted) =>
      String(propertyOf(pivot, ({ key }) => key === wanted)),
    )
    const role = new Name(String(keys[1]).replace(/(?<=.)Id$/, '')).plural.camel
    add(owner, [role, `${role}Through${pivot.className}`], { kind: 'belongsToMany', models: [target, pivot], keys })
  }
}

function add({ columns, relations }: Draft, names: readonly string[], relation: DraftRelation): void {
  relations.set(
    firstFree(names, (name) => isPropertyName(name) && !columns.has(name) && !relations.has(name)),
    relation,
  )
}

function propertyOf({ columns }: Draft, matches: (column: ModelColumn) => boolean): string | undefined {
  return [...columns].find(([, column]) => matches(column))?.[0]
}

/** The first of some names that is free, or else the last with a number. */
function firstFree(names: readonly string[], isFree: (name: string) => boolean): string {
  let name = names.find(isFree)
  for (let number = 2; name === undefined; number++) name = [`${names.at(-1)}${number}`].find(isFree)
  return name
}
