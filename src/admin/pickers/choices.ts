import type { Grant } from '../access/grant.js'
import { withQuery } from '../paths.js'
import { countOf } from '../records/counting.js'
import { findBy } from '../records/find.js'
import { columnOf } from '../records/matching.js'
import { Row } from '../records/row.js'
import { searched } from '../records/search.js'
import type { Field } from '../resources/field.js'

const PER_PAGE = 50

export interface Choice {
  readonly value: string
  readonly text: string
}

/** Where a picker's choices come from. Their values are one column's, or with no column their records' keys. */
export class Choices {
  readonly #grant: Grant
  readonly #field: Field | undefined

  constructor(grant: Grant, field?: Field) {
    this.#grant = grant
    this.#field = field
  }

  /** The choices for a foreign key, if the field is one. */
  static for(grant: Grant, field: Field): Choices | undefined {
    const reference = grant.referenceOf(field)
    return reference && new Choices(grant.access.findOrFail(reference.to.name), reference.targets[0])
  }

  get url(): string {
    return withQuery(`${this.#grant.resource.url}/choices`, { column: this.#field?.name })
  }

  of(rows: readonly Row[]): Choice[] {
    const field = this.#field
    return rows.flatMap((row) => {
      const value = field ? (row.get(field) === null ? undefined : row.text(field)) : row.key
      return value === undefined ? [] : { value, text: row.title }
    })
  }

  async page(search = '', page: string | null = null): Promise<{ choices: Choice[]; hasMore: boolean }> {
    const grant = this.#grant
    const found = searched(grant, grant.query(), search)
    // Names are rarely indexed, so a huge table comes in the order of its key.
    const isSmall = (await countOf(grant, found)).precision === 'exact'
    const sorted = (isSmall ? grant.title : [])
      .filter(({ isSortable }) => isSortable)
      .reduce((query, field) => query.orderBy(columnOf(grant.resource, field)), found)
    const { data, links } = await sorted.simplePaginate({ page: page ?? 1, perPage: PER_PAGE })
    return { choices: this.of(data.map((record) => new Row(grant, record))), hasMore: links.next !== null }
  }

  /** The choices with these values of the column. One that the visitor cannot find is still shown, as it is. */
  async having(values: readonly string[]): Promise<Choice[]> {
    const wanted = values.filter((value) => value !== '')
    const found = this.#field
      ? this.of(
          await findBy(
            this.#grant,
            [this.#field],
            wanted.map((value) => [value]),
          ),
        )
      : []
    return wanted.map((value) => found.find((choice) => choice.value === value) ?? { value, text: value })
  }
}

/** What a picker starts with. */
export interface Offer {
  readonly url: string
  readonly selected: readonly Choice[]
  readonly choices: readonly Choice[]
  readonly hasMore: boolean
}

export async function offerOf(choices: Choices, selected: readonly Choice[]): Promise<Offer> {
  return { url: choices.url, selected, ...(await choices.page()) }
}

/** An offer that costs no query. Without JavaScript, a key is typed. */
export function bareOffer({ url }: Choices, selected: readonly Choice[] = []): Offer {
  return { url, selected, choices: [], hasMore: true }
}
