import type { HttpRequest } from '../../http/index.js'
import { digestOf, toJson } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import type { Grant } from '../access/grant.js'
import { namesIn, storeUpload } from '../files/uploads.js'
import type { Row } from '../records/row.js'
import { sentAs, textsSentAs } from '../replies.js'
import type { Field } from '../resources/field.js'
import { evened, textOf, Unreadable, valueFrom } from '../values/text.js'
import { type Input, Typed } from '../writing/input.js'

const MARK_LENGTH = 8

/** What a form sent for the columns. Its files are stored at once, so that a form which fails still has them. */
export async function inputFromForm(request: HttpRequest, grant: Grant, row: Row | undefined): Promise<Input> {
  const input = new Map<Field, unknown>()
  for (const field of grant.resource.fields) {
    const sent = sentAs(request, field.formName)
    if (sent.length === 0 || !grant.knows(field)) continue
    const value = field.isFile ? await filesIn(grant, field, sent, row) : typedIn(request, field)
    if (value !== undefined) input.set(field, value)
  }
  return input
}

/** A toggle and a picker each have two controls. The later wins, if it has anything. */
export function typedIn(request: HttpRequest, field: Field): Typed {
  return new Typed(textsSentAs(request, field.formName).findLast((text) => text !== '') ?? '')
}

/** A short mark for each value that a form starts with. After a conflict they tell whose change is whose. */
export function marksOf(texts: readonly string[]): string {
  return texts.map((text) => digestOf(evened(text)).slice(0, MARK_LENGTH)).join('')
}

/** Whether some text is the value that a field of a form started with, however the browser has spelt it. */
export function wasShown(marks: string, fields: readonly Field[], field: Field, text: string): boolean {
  const index = fields.indexOf(field)
  const mark = marks.slice(index * MARK_LENGTH, (index + 1) * MARK_LENGTH)
  return [text, textOf(field, valueFrom(field, text))].some((spelling) => marksOf([spelling]) === mark)
}

export interface Conflict {
  /** What the visitor changed. */
  readonly mine: Input
  /** The fields that someone else changed meanwhile. */
  readonly theirs: readonly Field[]
}

export function conflictOf(row: Row, input: Input, marks: string): Conflict {
  const { fields } = row.grant
  const isUntouched = (field: Field, value: unknown): boolean =>
    value instanceof Typed && wasShown(marks, fields, field, value.text)
  return {
    mine: new Map([...input].filter(([field, value]) => !isUntouched(field, value))),
    theirs: fields.filter((field) => !wasShown(marks, fields, field, row.text(field))),
  }
}

/** The control sends the names of the files to keep, and then any new files. `undefined` is no change. */
async function filesIn(grant: Grant, field: Field, sent: readonly unknown[], row: Row | undefined): Promise<unknown> {
  const files = sent.filter((each) => each instanceof Blob)
  if (field.type === 'binary')
    return files[0] ? Buffer.from(await files[0].arrayBuffer()) : sent.includes('remove') ? null : undefined
  if (files.length > 0 && !grant.canEdit(field)) return new Unreadable('cannot be set')

  const names = namesIn(sent)
  try {
    for (const file of files) names.push(await storeUpload(grant.resource, field, file))
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error
    return new Unreadable(error.message.replace(/^.*?(?=must be)|\.$/g, ''))
  }
  if (row && toJson(names.map(evened)) === toJson(namesIn(row.get(field)).map(evened))) return undefined
  if (field.type !== 'json') return new Typed(names.at(-1) ?? '')
  return new Typed(names.length === 0 && field.column.nullable ? '' : toJson(names))
}
