import type { Model } from '../../orm/index.js'
import { sentenceCase } from '../../support/index.js'
import type { Grant, Trashed } from '../access/grant.js'
import { passes } from '../access/rule.js'
import type { IconName } from '../components/icon.js'
import { deleteRows } from '../deleting/delete.js'
import { withQuery } from '../paths.js'
import type { Row } from '../records/row.js'
import type { ActionOptions } from '../resources/definition.js'
import type { Writer } from '../writing/writer.js'

/** Something that can be done to one record or to many, after a question. */
export interface Action {
  readonly name: string
  readonly label: string
  readonly icon: IconName
  /** The records that it is for. */
  readonly on: Trashed
  readonly isBuiltIn: boolean
  /** It deletes, so its question says what goes with the records. */
  readonly isDangerous: boolean
  readonly question?: string | undefined
  allows(row: Row): Promise<boolean>
  /** `subject` names the records. It gives the message to show. */
  run(writer: Writer, rows: readonly Row[], subject: string): Promise<string>
}

/** What the visitor may do with one record. */
export interface Permitted {
  readonly canEdit: boolean
  readonly actions: readonly Action[]
}

export function actionsOf(grant: Grant): Action[] {
  const { hasTrash, options } = grant.resource
  const builtIn = { isBuiltIn: true, allows: (row: Row) => grant.allows('delete', row.record) }
  const deleting = (name: string, label: string, on: Trashed, message: (subject: string) => string): Action => ({
    ...builtIn,
    name,
    label,
    on,
    icon: 'trash3',
    isDangerous: true,
    run: (writer, rows, subject) => deleteRows(writer, grant, rows).then(() => message(subject)),
  })
  const restore: Action = {
    ...builtIn,
    name: 'restore',
    label: 'Restore',
    on: 'only',
    icon: 'arrow-counterclockwise',
    isDangerous: false,
    async run(writer, rows, subject) {
      for (const row of rows) await writer.restore(row)
      return `Restored ${subject}.`
    },
  }
  return [
    ...Object.entries(options.actions ?? {}).map(([name, action]) => customAction(grant, name, action)),
    deleting('delete', 'Delete', 'without', (subject) =>
      hasTrash ? `Moved ${subject} to the trash.` : `Deleted ${subject}.`,
    ),
    ...(hasTrash
      ? [restore, deleting('purge', 'Delete for good', 'only', (subject) => `Deleted ${subject} for good.`)]
      : []),
  ]
}

export async function permittedFor(row: Row): Promise<Permitted> {
  const { grant, key, isTrashed, record } = row
  if (key === undefined) return { canEdit: false, actions: [] }
  const actions: Action[] = []
  for (const action of actionsOf(grant))
    if ((action.on === 'only') === isTrashed && (await action.allows(row))) actions.push(action)
  return { canEdit: !isTrashed && (await grant.allows('update', record)), actions }
}

export async function permittedForEach(rows: readonly Row[]): Promise<Map<Row, Permitted>> {
  return new Map(await Promise.all(rows.map(async (row) => [row, await permittedFor(row)] as const)))
}

export function actionUrl({ name }: Action, { grant, key }: Row, back?: string): string {
  return withQuery(`${grant.resource.url}/actions/${name}`, { keys: key, return: back })
}

function customAction(grant: Grant, name: string, options: ActionOptions<Model>): Action {
  const { context, isReadOnly } = grant.access
  const { label = sentenceCase(name.replaceAll('-', '_')), confirm, can } = options
  return {
    name,
    label,
    on: 'without',
    icon: 'lightning-charge',
    isBuiltIn: false,
    isDangerous: false,
    question: confirm,
    allows: async ({ record }) =>
      !isReadOnly && (can === undefined ? grant.allows('update', record) : passes(can, record, context)),
    async run(writer, rows, subject) {
      const message = await writer.run(grant, rows, label, () =>
        options.run(
          rows.map(({ record }) => record),
          context,
        ),
      )
      return typeof message === 'string' ? message : `${label}: done for ${subject}.`
    },
  }
}
