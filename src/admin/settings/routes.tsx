import { inject } from '../../container/index.js'
import { Database } from '../../database/index.js'
import { Form, HttpError, type HttpRequest, type Reply, type Routes, readAs, route, view } from '../../http/index.js'
import { type Option, Options } from '../../services/options/index.js'
import { isPlainObject, now, toJson } from '../../support/index.js'
import { type FieldErrors, ValidationError } from '../../validation/index.js'
import { htmlOnly, type JSX } from '../../view/index.js'
import { Access } from '../access/access.js'
import { changesBetween, snapshot } from '../audit/changes.js'
import { FormField } from '../forms/controls.js'
import { type Entry, formText } from '../forms/entries.js'
import { Faults } from '../forms/form-page.js'
import { marksOf, typedIn, wasShown } from '../forms/submission.js'
import { OPTIONS } from '../paths.js'
import { done, isFromProgram, sentAs, textsSentAs } from '../replies.js'
import type { Field } from '../resources/field.js'
import { AdminPage } from '../shell/admin-page.js'
import { inJson, textOf, Unreadable } from '../values/text.js'
import { type Input, isBlank, resolveInput, Sent, Typed, UNCHANGED } from '../writing/input.js'
import { fieldFor } from './fields.js'

type Values = ReadonlyMap<Field, unknown>

export const settingsRoutes: Routes = [
  route.get('/', async (context) => page(Access.of(context), await currentValues(), new Map(), {})),

  route.patch('/', async (context) => {
    const { request } = context
    const access = Access.of(context)
    const values = await currentValues()
    const input = inputOf(request, [...values.keys()])
    try {
      await save(access, values, input)
      return done(request, OPTIONS, 'Saved the options.', { options: inPublic(await currentValues()) })
    } catch (error) {
      if (!(error instanceof ValidationError) || isFromProgram(request)) throw error
      return page(access, values, input, error.errors).withStatus(422)
    }
  }),
]

async function currentValues(): Promise<Values> {
  const all = await Options.all()
  return new Map(Options.declared.map((option, index) => [fieldFor(option, index), all[option.name] ?? null]))
}

function schemaOf({ name }: Field): Option['schema'] {
  return (Options.declared.find((option) => option.name === name) as Option).schema
}

function inPublic(values: Values): Record<string, unknown> {
  return Object.fromEntries(
    [...values].filter(([{ isSecret }]) => !isSecret).map(([{ name }, value]) => [name, inJson(value)]),
  )
}

/** Of a form, only what was changed in it counts: the rest may have been changed by someone else since. */
function inputOf(request: HttpRequest, fields: readonly Field[]): Input {
  if (request.isForm) {
    const [marks = ''] = textsSentAs(request, '_marks')
    const typed = fields
      .filter(({ formName }) => sentAs(request, formName).length > 0)
      .map((field) => [field, typedIn(request, field)] as const)
    return new Map(typed.filter(([field, { text }]) => field.isSecret || !wasShown(marks, fields, field, text)))
  }
  if (!isPlainObject(request.body)) throw new HttpError(400, 'Send an object of values by option.')
  return new Map(
    Object.entries(request.body).map(([name, value]) => {
      const field = fields.find((each) => each.name === name)
      if (field) return [field, new Sent(value)]
      throw new ValidationError({ [name]: 'There is no such option.' })
    }),
  )
}

function save({ site, user }: Access, values: Values, input: Input): Promise<void> {
  return site.trail().recording(inject(Database), async (record) => {
    const errors = new Map<string, readonly string[]>()
    for (const [field, given] of input) {
      const before = values.get(field)
      const value = resolveInput(field, given, field.isSecret ? undefined : before)
      if (value === UNCHANGED || (field.isSecret && isBlank(given))) continue
      try {
        if (value instanceof Unreadable)
          throw new ValidationError({ [field.name]: `${field.label} ${value.predicate}.` })
        await Options.update(
          field.name,
          readAs(
            schemaOf(field),
            JSON.parse(toJson(field.type === 'bigint' && typeof value === 'number' ? String(value) : value)),
          ),
        )
        const changes = changesBetween(snapshot([[field, before]]), snapshot([[field, await Options.get(field.name)]]))
        record({
          at: now(),
          actor: user,
          action: 'update',
          resource: OPTIONS,
          record: field.name,
          note: null,
          changes,
        })
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error
        errors.set(field.name, Object.values(error.errors).flat())
      }
    }
    if (errors.size > 0) throw new ValidationError(Object.fromEntries(errors))
  })
}

function page({ isReadOnly }: Access, values: Values, input: Input, errors: FieldErrors): Reply {
  const faults = new Map(Object.entries(errors))
  const entries = Array.from(values, ([field, value]): Entry => {
    const typed = input.get(field)
    const text = field.isSecret ? '' : typed instanceof Typed ? typed.text : formText(field, value)
    return { field, text, mode: field.isSecret ? 'secret' : 'open', errors: faults.get(field.name) ?? [] }
  })
  const marks = marksOf(Array.from(values, ([field, value]) => (field.isSecret ? '' : textOf(field, value))))
  return view(SettingsPage, { options: inPublic(values), form: htmlOnly({ entries, marks, isReadOnly }) })
}

function SettingsPage({
  form,
}: {
  options: object
  form: { entries: readonly Entry[]; marks: string; isReadOnly: boolean }
}): JSX.Element {
  return (
    <AdminPage title="Options">
      <Form action={OPTIONS} method="patch" class="form-page" data-widget="form">
        <Faults entries={form.entries} others={[]} />
        <input type="hidden" name="_marks" value={form.marks} />
        <fieldset class="panel" disabled={form.isReadOnly}>
          <div class="fields">
            {form.entries.map((entry) => (
              <FormField entry={entry} />
            ))}
          </div>
          {!form.isReadOnly && (
            <div class="panel-foot form-buttons">
              <button type="submit" class="btn btn-primary">
                Save
              </button>
            </div>
          )}
        </fieldset>
      </Form>
    </AdminPage>
  )
}
