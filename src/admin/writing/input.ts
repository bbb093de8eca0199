import { HttpError } from '../../http/index.js'
import { isPlainObject, sentenceCase, toJson, truncate } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import type { Grant } from '../access/grant.js'
import type { Field } from '../resources/field.js'
import { checkedJson, evened, inJson, textOf, valueFrom } from '../values/text.js'

/** Text that someone typed into a form or a spreadsheet. What it means depends on the value that it would replace. */
export class Typed {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** A value of a JSON body. */
export class Sent {
  readonly json: unknown

  constructor(json: unknown) {
    this.json = json
  }
}

/** What a request would set: for each field a stored value, `Typed` text, `Sent` JSON, or an `Unreadable`. */
export type Input = ReadonlyMap<Field, unknown>

/** Stands for input that leaves its field as it is. */
export const UNCHANGED: unique symbol = Symbol('unchanged')

/** The value to store. `current` is `undefined` for a new record. */
export function resolveInput(field: Field, given: unknown, current: unknown): unknown {
  const isNew = current === undefined
  // What comes back as it was given out is never read as a value, so it need not be a valid one.
  if (!isNew && given instanceof Sent && toJson(given.json) === toJson(inJson(current))) return UNCHANGED
  if (!isNew && given instanceof Typed && evened(given.text) === evened(textOf(field, current))) return UNCHANGED
  const value =
    given instanceof Typed
      ? fromText(field, given.text, current)
      : given instanceof Sent
        ? fromJson(field, given.json)
        : given
  return !isNew && isSame(field, value, current) ? UNCHANGED : value
}

/** For a secret, this means that it stays as it is. */
export function isBlank(given: unknown): boolean {
  return (given instanceof Typed && given.text === '') || (given instanceof Sent && given.json === '')
}

/** The columns of a JSON body. */
export function inputFromJson(grant: Grant, body: unknown): Input {
  if (!isPlainObject(body)) throw new HttpError(400, 'Send an object of values by column, as JSON or as a form.')
  const input = new Map<Field, unknown>()
  const unknown: [string, string][] = []
  for (const [name, value] of Object.entries(body)) {
    const field = settableField(grant, name)
    if (field) input.set(field, new Sent(value))
    else if (name !== '_version') unknown.push([name, `${truncate(sentenceCase(name), 60)} is not a known field.`])
  }
  if (unknown.length > 0) throw new ValidationError(Object.fromEntries(unknown))
  return input
}

/** A column that the visitor can neither see nor set is no different from one that is not there. */
export function settableField(grant: Grant, name: string): Field | undefined {
  const field = grant.resource.named(name)
  return field && grant.knows(field) ? field : undefined
}

function fromText(field: Field, text: string, current: unknown): unknown {
  if ((field.isText ? text : text.trim()) === '') return blankFor(field, current === undefined)
  // A SQLite column with no type keeps a number and its digits apart.
  if (field.type === 'other' && typeof current === 'number' && String(Number(text)) === text) return Number(text)
  const keepsReturns = typeof current === 'string' && current.includes('\r\n')
  return valueFrom(field, text.replace(/\r\n?|\n/g, keepsReturns ? '\r\n' : '\n'))
}

function fromJson(field: Field, value: unknown): unknown {
  if (field.type === 'json') return checkedJson(value)
  if (field.type === 'other' && Array.isArray(value)) return textOf(field, value)
  return typeof value === 'string' ? valueFrom(field, value) : value
}

function blankFor({ column, isText, isRequired }: Field, isNew: boolean): unknown {
  // A form shows a default that is a plain value, so a blank means that it was cleared.
  if (isNew) return column.nullable && column.default?.kind === 'value' ? null : UNCHANGED
  return !column.nullable && isText && !isRequired ? '' : null
}

function isSame(field: Field, value: unknown, current: unknown): boolean {
  if (value === null || current === null) return value === current
  const isComparable =
    typeof value !== 'object' || field.type === 'json' || value instanceof Date || Buffer.isBuffer(value)
  return isComparable && textOf(field, value) === textOf(field, current)
}
