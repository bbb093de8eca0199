import type { TableInfo } from '../../database/index.js'
import type { Context } from '../../http/index.js'
import type { AnyModel, AnyRecord, KeyOf, Model, ModelQuery, QueryOf } from '../../orm/index.js'
import type { Awaitable } from '../../support/index.js'
import type { RecordRule, Rule } from '../access/rule.js'

export type AnyQuery = ModelQuery<Model>

export interface FieldOptions {
  readonly label?: string
  /** Shown under it in a form. */
  readonly hint?: string
  /** In place of the control that its type gives. `image` and `file` take several files in a JSON column. */
  readonly input?: 'text' | 'textarea' | 'markdown' | 'stars' | 'image' | 'file'
  /** The media types that an upload may have, as `application/pdf` or `image/*`. */
  readonly accept?: readonly string[]
  /** Default: unless the column is hidden. */
  readonly visible?: Rule
  /** Default: if it is a password, or is visible and not guarded. */
  readonly editable?: Rule
}

export interface ActionOptions<Rec> {
  /** Default: made from its name. */
  readonly label?: string
  /** What the visitor is asked first. */
  readonly confirm?: string
  /** Default: whoever may update the record. */
  readonly can?: RecordRule<Rec>
  /** Runs in a transaction. Text that it returns is shown to the visitor. */
  run(records: Rec[], context: Context): unknown
}

export interface Permissions<Rec> {
  readonly view?: Rule
  readonly create?: Rule
  readonly update?: RecordRule<Rec>
  /** It covers restoring from the trash, and deleting for good. */
  readonly delete?: RecordRule<Rec>
  readonly export?: Rule
  /** Each row needs `create` or `update` too. */
  readonly import?: Rule
}

export interface ResourceOptions<Rec extends AnyRecord, Key extends string = KeyOf<Rec>> {
  /** Default: made from the table's name. */
  readonly label?: string
  /** Its heading in the sidebar. */
  readonly group?: string
  /** The columns that name a record. Default: a guess, such as `name` or `title`. */
  readonly title?: Key | readonly Key[]
  /** The columns that the list starts with. */
  readonly list?: readonly Key[]
  /** Default: every text column. */
  readonly search?: readonly Key[]
  /** The list's first order, as `name` or `-createdAt`. */
  readonly sort?: Key | `-${Key}`
  readonly fields?: { readonly [Name in Key]?: FieldOptions }
  /** The rows that a request may reach. It can also lift the model's global scopes. */
  readonly rows?: (query: QueryOf<Rec>, context: Context) => Awaitable<QueryOf<Rec>>
  readonly can?: Permissions<Rec>
  readonly actions?: Readonly<Record<string, ActionOptions<Rec>>>
  /** Default: the first date. `false` gives no calendar. */
  readonly calendar?: false | { readonly start: Key; readonly end?: Key }
}

export type AnyOptions = ResourceOptions<Model, string>

/** A model and its options. Make one with `resource()`. */
export interface ResourceDefinition {
  readonly model: AnyModel
  readonly options: AnyOptions
  /** What the database said, where the model was made from that. */
  readonly table?: TableInfo
}

/**
 * Puts a model in the admin.
 *
 * @example
 * resource(Article, { fields: { body: { input: 'markdown' } }, can: { delete: (article) => article.isDraft } })
 */
export function resource<Class extends AnyModel>(
  model: Class,
  options: ResourceOptions<InstanceType<Class>> = {},
): ResourceDefinition {
  return { model, options: options as unknown as AnyOptions }
}
