import { type Column, column } from '../../database/index.js'
import { listOf } from '../../support/index.js'
import { misuse, suggestion } from '../dispatch.js'
import { isPropertyName, Name } from '../names.js'

interface Kind {
  readonly column: () => Column<unknown, never>
  /** The attributes of its `<Input>`. */
  readonly input?: string
  /** A valid value, as a form sends it. */
  readonly sample: string
}

const any = (make: () => unknown): Kind['column'] => make as Kind['column']

const KINDS = {
  string: { column: any(column.string), sample: 'Some words' },
  text: { column: any(column.text), sample: 'Some more words' },
  integer: { column: any(column.integer), input: 'type="number"', sample: '7' },
  float: { column: any(column.float), input: 'type="number" step="any"', sample: '1.5' },
  decimal: { column: any(column.decimal), input: 'type="number" step="0.01"', sample: '9.99' },
  boolean: { column: any(() => column.boolean().default(false)), sample: 'true' },
  date: { column: any(column.date), input: 'type="date"', sample: '2030-01-31' },
  instant: { column: any(column.instant), input: 'type="datetime-local"', sample: '2030-01-31T09:00' },
  references: { column: any(column.integer), input: 'type="number"', sample: '' },
} satisfies Record<string, Kind>

export const TYPES: readonly string[] = Object.keys(KINDS)

/** A column that was asked for on the command line. */
export interface FieldSpec extends Omit<Kind, 'column'> {
  readonly key: string
  readonly type: keyof typeof KINDS
  readonly column: Column<unknown, never>
  /** The table that it refers to. */
  readonly parent?: string
}

/** Reads `title:string`, `due:date:nullable`, `code:string:unique` and `author:references:users`. With none, there is a `title`. */
export function parseFields(words: readonly string[]): FieldSpec[] {
  const fields = (words.length > 0 ? words : ['title']).map(parseField)
  const keys = ['id', 'createdAt', 'updatedAt', ...fields.map(({ key }) => key)]
  const twin = keys.find((key, index) => keys.indexOf(key) < index)
  if (twin) throw misuse(`The model would have "${twin}" twice. It gets id, createdAt and updatedAt by itself.`)
  return fields
}

function parseField(word: string): FieldSpec {
  const [text = '', given = 'string', ...marks] = word.split(':')
  if (!TYPES.includes(given))
    throw misuse(`"${given}" is no type.${suggestion(given, TYPES)} Use ${listOf(TYPES, 'or')}.`)
  const type = given as FieldSpec['type']
  const name = new Name(type === 'references' ? text.replace(/(Id|_id)$/, '') : text)
  const key = type === 'references' ? `${name.camel}Id` : name.camel
  if (!/^[a-z]\w*$/i.test(text) || !isPropertyName(key)) throw misuse(`"${text}" cannot be a column's name.`)

  let made = KINDS[type].column()
  let parent: string | undefined
  if (type === 'references') {
    parent = marks[0] && !['nullable', 'unique'].includes(marks[0]) ? String(marks.shift()) : name.plural.snake
    made = made.references(parent, { onDelete: 'set null' }).nullable() as typeof made
  }
  for (const mark of marks) {
    if (mark !== 'nullable' && mark !== 'unique') throw misuse(`"${mark}" in ${word} is neither nullable nor unique.`)
    made = made[mark]() as typeof made
  }
  return { ...KINDS[type], key, type, column: made, parent }
}
