import { truncate } from '../../support/index.js'
import type { JSX } from '../../view/index.js'
import { Icon } from '../components/icon.js'
import { bareOffer, Choices, type Offer } from '../pickers/choices.js'
import { Picker } from '../pickers/picker.js'
import type { Field } from '../resources/field.js'
import { type Filter, filterName, type ListState, type Operator, wantsValue } from './state.js'

export type Offers = ReadonlyMap<Field, Offer>

interface FiltersProps {
  readonly state: ListState
  readonly offers: Offers
  /** The view of the list, such as `/gallery`. */
  readonly page: string
}

export async function filterOffers({ grant, parameters }: ListState): Promise<Offers> {
  const offers = new Map<Field, Offer>()
  for (const field of grant.fields) {
    const choices = Choices.for(grant, field)
    if (choices) offers.set(field, bareOffer(choices, await choices.having(parameters.getAll(filterName(field)))))
  }
  return offers
}

/** Carries the rest of the list's state through a form that sets some of it. */
export function Kept({ state, except }: { state: ListState; except: (name: string) => boolean }): JSX.Element[] {
  return [...state.parameters]
    .filter(([name]) => name !== 'page' && !except(name))
    .map(([name, value]) => <input type="hidden" name={name} value={value} />)
}

export function FilterDrawer({ state, offers, page }: FiltersProps): JSX.Element {
  const fields = state.grant.fields.filter((field) => operatorsOf(field, offers).length > 0)
  const offered = fields.flatMap((field) => operatorsOf(field, offers).map((operator) => filterName(field, operator)))
  return (
    <form id="filters" class="drawer" popover="auto" action={state.grant.resource.url + page} aria-label="Filters">
      <div class="panel-head">
        <h2>Filters</h2>
        <button type="button" class="icon-button" popovertarget="filters" aria-label="Close the filters">
          <Icon name="x-lg" />
        </button>
      </div>
      <div class="drawer-body">
        <Kept state={state} except={(name) => offered.includes(name)} />
        {fields.map((field) => (
          <fieldset class="filter">
            <legend class="form-label">{field.label}</legend>
            {operatorsOf(field, offers).map((operator) => (
              <FilterControl
                field={field}
                operator={operator}
                text={state.parameters.get(filterName(field, operator)) ?? ''}
                offer={offers.get(field)}
              />
            ))}
          </fieldset>
        ))}
      </div>
      <div class="panel-foot">
        <a class="btn btn-plain" href={withoutFilters(state, page)}>
          Clear
        </a>
        <button type="submit" class="btn btn-primary">
          Apply
        </button>
      </div>
    </form>
  )
}

export function FilterChips({ state, offers, page }: FiltersProps): JSX.Element | null {
  if (state.filters.length === 0) return null
  return (
    <div class="chips">
      {state.filters.map((filter) => (
        <a class="chip" href={state.urlWith({ [filterName(filter.field, filter.operator)]: null }, page)}>
          <span class="visually-hidden">Remove the filter </span>
          <b>{filter.field.label}</b> {truncate(inWords(filter, offers), 60)} <Icon name="x-lg" />
        </a>
      ))}
    </div>
  )
}

export function withoutFilters(state: ListState, page: string): string {
  return state.urlWith(
    Object.fromEntries([
      ['q', null],
      ...state.filters.map(({ field, operator }) => [filterName(field, operator), null]),
    ]),
    page,
  )
}

function operatorsOf(field: Field, offers: Offers): Operator[] {
  const nullable: Operator[] = field.column.nullable ? ['null'] : []
  if (field.isFile || field.type === 'json') return nullable
  if (offers.has(field) || ['enum', 'boolean', 'uuid', 'other'].includes(field.type)) return ['is', ...nullable]
  return field.isText ? ['contains', ...nullable] : ['from', 'to', ...nullable]
}

function FilterControl({
  field,
  operator,
  text,
  offer,
}: {
  field: Field
  operator: Operator
  text: string
  offer: Offer | undefined
}): JSX.Element {
  const name = filterName(field, operator)
  const label = `${field.label} ${operator === 'null' ? 'is NULL' : operator}`
  const select = (any: string, options: readonly (readonly [string, string])[], look = ''): JSX.Element => (
    <select name={name} class={`form-select form-select-sm ${look}`} aria-label={label}>
      <option value="">{any}</option>
      {options.map(([value, words]) => (
        <option value={value} selected={value === text}>
          {words}
        </option>
      ))}
    </select>
  )
  if (operator === 'null')
    return select(
      'NULL: any',
      [
        ['1', 'NULL: only'],
        ['0', 'NULL: none'],
      ],
      'filter-null',
    )
  if (offer)
    return (
      <div>
        <Picker name={name} offer={offer} placeholder="Any" class="form-select form-select-sm" aria-label={label} />
      </div>
    )
  if (field.type === 'boolean')
    return select('Any', [
      ['true', 'Yes'],
      ['false', 'No'],
    ])
  if (field.type === 'enum')
    return select(
      'Any',
      (field.column.values ?? []).map((value) => [value, value]),
    )
  const isDay = field.isDate && /^(\d{4}-\d\d-\d\d)?$/.test(text)
  const attributes = { type: isDay ? 'date' : 'text', inputmode: field.isNumber ? 'decimal' : undefined }
  return (
    <input
      {...(attributes as object)}
      name={name}
      value={text}
      class="form-control form-control-sm"
      aria-label={label}
      placeholder={operator.replace(/^./, (first) => first.toUpperCase())}
    />
  )
}

function inWords({ field, operator, texts }: Filter, offers: Offers): string {
  if (operator === 'null') return wantsValue(texts) ? 'is not NULL' : 'is NULL'
  const names = operator === 'is' ? offers.get(field)?.selected.map(({ text }) => text) : undefined
  return `${operator} ${(names ?? texts).join(' or ')}`
}
