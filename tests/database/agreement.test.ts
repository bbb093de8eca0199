import { column } from 'corvel/database'
import fc from 'fast-check'
import { beforeAll, expect, it } from 'vitest'
import { eachEngine } from '../support/engines.js'

// Random conditions, sorts and cursor walks, against a plain evaluation in memory. One seed serves every engine.

const SEED = 20_260_301
const DOMAINS = {
  size: [-2, 0, 1, 2, 10],
  word: ['', 'a', 'ab', 'b', 'ba'],
  price: ['-0.50', '0.10', '2.00', '10.00'],
  flag: [false, true],
  at: [new Date(0), new Date('2026-01-01T00:00:00Z'), new Date('2026-01-01T00:00:00.001Z')],
}
const nullOr = (name) => fc.constantFrom(null, ...DOMAINS[name])
const ROWS = fc
  .sample(fc.record(Object.fromEntries(Object.keys(DOMAINS).map((name) => [name, nullOr(name)]))), {
    seed: SEED,
    numRuns: 40,
  })
  .map((row, index) => ({ id: index + 1, ...row }))

const rank = (name, value) => (name === 'id' ? value : DOMAINS[name].indexOf(value))
const OPERATORS = {
  '=': (sign) => sign === 0,
  '!=': (sign) => sign !== 0,
  '<': (sign) => sign < 0,
  '<=': (sign) => sign <= 0,
  '>': (sign) => sign > 0,
  '>=': (sign) => sign >= 0,
}

// SQL's logic has a third value, here null.
const not = (value) => (value === null ? null : !value)
const any = (values) => (values.includes(true) ? true : values.includes(null) ? null : false)
const all = (values) => not(any(values.map(not)))
function compare(row, name, operator, value) {
  if (value === null) return (row[name] === null) === (operator === '=')
  return row[name] === null ? null : OPERATORS[operator](rank(name, row[name]) - rank(name, value))
}

const tests = fc.constantFrom(...Object.keys(DOMAINS)).chain((name) => {
  const value = fc.constantFrom(...DOMAINS[name])
  return fc.oneof(
    fc.tuple(fc.constant(''), fc.tuple(fc.constant(name), fc.constantFrom(...Object.keys(OPERATORS)), value)),
    fc.tuple(fc.constant(''), fc.tuple(fc.constant(name), fc.constantFrom('=', '!='), fc.constant(null))),
    fc.tuple(fc.constant('In'), fc.tuple(fc.constant(name), fc.array(nullOr(name), { maxLength: 3 }))),
    fc.tuple(fc.constant('Between'), fc.tuple(fc.constant(name), fc.tuple(value, value))),
    fc.tuple(fc.constant('Null'), fc.constant([name])),
    fc.tuple(fc.constant('Like'), fc.tuple(fc.constant('word'), fc.constantFrom('a%', '%A', '_', '%', ''))),
  )
})
const { clauses } = fc.letrec((tie) => ({
  clauses: fc.array(
    fc.record({
      isOr: fc.boolean(),
      isNot: fc.boolean(),
      test: fc.oneof({ maxDepth: 2 }, tests, fc.tuple(fc.constant('group'), tie('clauses'))),
    }),
    { minLength: 1, maxLength: 3 },
  ),
}))
const sorts = fc.uniqueArray(
  fc.record({
    name: fc.constantFrom('id', ...Object.keys(DOMAINS)),
    direction: fc.constantFrom('asc', 'desc'),
    nulls: fc.constantFrom('first', 'last', undefined),
  }),
  {
    selector: ({ name }) => name,
    maxLength: 3,
  },
)

const build = (query, list) =>
  list.reduce((each, { isOr, isNot, test: [kind, given] }) => {
    const method = `${isOr ? 'orWhere' : 'where'}${isNot ? 'Not' : ''}`
    return kind === 'group' ? each[method]((group) => build(group, given)) : each[method + kind](...given)
  }, query)

function evaluate(row, list) {
  const meanings = {
    '': (name, operator, value) => compare(row, name, operator, value),
    In: (name, values) => any(values.map((value) => compare(row, name, '=', value))),
    Between: (name, [low, high]) => all([compare(row, name, '>=', low), compare(row, name, '<=', high)]),
    Null: (name) => row[name] === null,
    Like: (name, pattern) =>
      row[name] === null ? null : new RegExp(`^${pattern.replace('%', '.*').replace('_', '.')}$`, 'i').test(row[name]),
    group: (...inner) => evaluate(row, inner),
  }
  const runs = [[]]
  for (const [
    index,
    {
      isOr,
      isNot,
      test: [kind, given],
    },
  ] of list.entries()) {
    if (isOr && index > 0) runs.push([])
    const value = meanings[kind](...given)
    runs.at(-1).push(isNot ? not(value) : value)
  }
  return any(runs.map(all))
}

eachEngine('random queries', (engine) => {
  beforeAll(async () => {
    const columns = {
      size: column.integer(),
      word: column.string(),
      price: column.decimal(),
      flag: column.boolean(),
      at: column.instant(),
    }
    await engine.db.schema.create('things', {
      id: column.id(),
      ...Object.fromEntries(Object.entries(columns).map(([name, each]) => [name, each.nullable()])),
    })
    await engine.db.table('things').insert(ROWS)
  })

  function sorted(rows, orders) {
    const keys = [...orders, { name: 'id', direction: orders.at(-1)?.direction ?? 'asc' }]
    const difference = (left, right, { name, direction, nulls }) => {
      if (left[name] !== null && right[name] !== null)
        return (rank(name, left[name]) - rank(name, right[name])) * (direction === 'asc' ? 1 : -1)
      const nullsLead = nulls ? nulls === 'first' : (engine.name !== 'postgres') === (direction === 'asc')
      return ((right[name] === null) - (left[name] === null)) * (nullsLead ? 1 : -1)
    }
    return rows.toSorted((left, right) => keys.map((key) => difference(left, right, key)).find(Boolean) ?? 0)
  }

  it('agree with an evaluation in memory, read whole or walked by cursor in both directions', async () => {
    const property = fc.asyncProperty(
      clauses,
      sorts,
      fc.integer({ min: 3, max: 12 }),
      async (list, orders, perPage) => {
        const query = orders.reduce(
          (each, { name, direction, nulls }) => each.orderBy(name, direction, nulls && { nulls }),
          build(engine.db.table('things'), list),
        )
        const expected = sorted(
          ROWS.filter((row) => evaluate(row, list) === true),
          orders,
        )
        expect((await query.paginate({ perPage: 100 })).data).toEqual(expected)

        const pages = [await query.cursorPaginate({ perPage })]
        while (pages.at(-1).meta.nextCursor)
          pages.push(await query.cursorPaginate({ perPage, cursor: pages.at(-1).meta.nextCursor }))
        expect(pages.flatMap(({ data }) => data)).toEqual(expected)

        const back = [pages.at(-1)]
        while (back[0].meta.prevCursor)
          back.unshift(await query.cursorPaginate({ perPage, cursor: back[0].meta.prevCursor }))
        expect(back.map(({ data }) => data)).toEqual(pages.map(({ data }) => data))
      },
    )
    await fc.assert(property, { seed: SEED, numRuns: 300 })
  })
})
