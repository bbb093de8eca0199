import { accessors, members, trait, traitsOf, withTraits } from 'corvel/traits'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { codeOf, failureOf } from '../support/engines.js'

class Person {
  static kind() {
    return 'person'
  }
  constructor(name) {
    this.name = name
  }
  talk() {
    return 'person'
  }
}
const talking = (name, options) =>
  trait(
    name,
    (Base) =>
      class extends Base {
        static kind() {
          return `${name}>${Base.kind?.()}`
        }
        talk() {
          return `${name}>${super.talk()}`
        }
      },
    options,
  )
const [Quiet, Loud, Mute] = ['Quiet', 'Loud', 'Mute'].map((name) => talking(name))
const both = (winner) => ({ talk: winner, kind: winner })

describe('traits', () => {
  it('bring methods, getters, fields, statics and initialisers, whatever constructor the class has', () => {
    const Counts = trait(
      'Counts',
      (Base) =>
        class extends Base {
          static made = []
          items = []
          constructor(...given) {
            super(...given)
            new.target.made.push(this.name)
          }
          get size() {
            return this.items.length
          }
        },
    )
    class Host extends withTraits(Person, [Counts]) {
      constructor() {
        super('own')
        this.items.push(1)
      }
    }
    expect([new Host().size, new Host().size, Host.made]).toEqual([1, 1, ['own', 'own']])
  })

  it('keep their private members to themselves', () => {
    const Secretive = trait(
      'Secretive',
      (Base) =>
        class extends Base {
          #helper() {
            return 'trait'
          }
          tell() {
            return this.#helper()
          }
        },
    )
    class Host extends withTraits(Object, [Secretive]) {
      #helper() {
        return 'class'
      }
      helper() {
        return this.#helper()
      }
    }
    expect([new Host().tell(), new Host().helper()]).toEqual(['trait', 'class'])
  })

  it.each([[[Quiet, Loud]], [[Loud, Quiet]]])('lose to the class and win over the parent, in any order', (list) => {
    class Talker extends withTraits(Person, list, { prefer: both(Quiet), alias: { shout: [Loud, 'talk'] } }) {
      talk() {
        return `class>${super.talk()}`
      }
    }
    expect([new Talker().talk(), new Talker().shout(), Talker.kind()]).toEqual([
      'class>Quiet>person',
      'Loud>person',
      'Quiet>person',
    ])
  })

  it('name both sides of a conflict, which a third trait reopens', async () => {
    expect(await failureOf(() => withTraits(Person, [Quiet, Loud]))).toMatchObject({
      code: 'E_TRAIT_CONFLICT',
      message: expect.stringContaining('"Quiet" and "Loud" each bring "talk"'),
    })
    expect((await failureOf(() => withTraits(Person, [Quiet, Loud, Mute], { prefer: both(Quiet) }))).message).toContain(
      '"Mute"',
    )
    expect(new (withTraits(Person, [Quiet, Loud, Mute], { prefer: both([Mute, Quiet, Loud]) }))().talk()).toBe(
      'Mute>person',
    )
  })

  it('conflict over fields too, without running an initialiser', async () => {
    let runs = 0
    const One = trait(
      'One',
      (Base) =>
        class extends Base {
          pattern = /['{]/
          text = `}${'"'}`
          size = ++runs
          method(other = 1) {
            const local = other
            return local
          }
        },
    )
    const Two = trait(
      'Two',
      (Base) =>
        class extends Base {
          other
          local = () => {}
          size = 'two'
        },
    )
    expect([(await failureOf(() => withTraits(Object, [One, Two]))).message, runs]).toEqual([
      expect.stringContaining('each bring "size"'),
      0,
    ])
    for (const list of [
      [One, Two],
      [Two, One],
    ])
      expect([One, Two].map((size) => typeof new (withTraits(Object, list, { prefer: { size } }))().size)).toEqual([
        'number',
        'string',
      ])
  })

  it('keep the order of class, trait and parent between fields and methods', () => {
    const Mixed = trait(
      'Mixed',
      (Base) =>
        class extends Base {
          field = () => 'trait'
          method() {
            return 'trait'
          }
        },
    )
    class Host extends withTraits(
      class {
        method = () => 'parent'
      },
      [Mixed],
    ) {
      field() {
        return 'class'
      }
    }
    expect([new Host().field(), new Host().method()]).toEqual(['class', 'trait'])
  })

  it('use other traits, each applied once, and can override them', () => {
    let runs = 0
    const Shared = trait(
      'Shared',
      (Base) =>
        class extends Base {
          run = ++runs
        },
    )
    const Louder = talking('Louder', { uses: [Shared, Loud], overrides: ['talk'] })
    for (const options of [{ uses: [Loud] }, { requires: members('talk') }])
      expect(() => withTraits(Person, [talking('Unlisted', options)])).toThrow("Give it overrides: ['talk']")
    const Other = trait('Other', (Base) => class extends Base {}, { uses: [Shared] })
    class Child extends withTraits(withTraits(Person, [Other, Loud, Louder]), [Shared]) {}
    const child = new Child()
    expect([child.talk(), runs, traitsOf(Child)]).toEqual(['Louder>Loud>person', 1, [Shared, Other, Loud, Louder]])
    expect([
      child instanceof Shared,
      child instanceof Person,
      child instanceof Quiet,
      null instanceof Quiet,
      new Person() instanceof Loud,
    ]).toEqual([true, true, false, false, false])
  })

  it('require members of their host', async () => {
    const Greets = trait('Greets', (Base) => class extends Base {}, { requires: members('name') })
    const Base = withTraits(Object, [Greets])
    class Nameless extends Base {}
    class Assigning extends Base {
      constructor() {
        super()
        this.name = 'c'
      }
    }
    expect([
      new (withTraits(Person, [Greets]))('a').name,
      new (class extends Base {
        name = 'b'
      })().name,
      new Assigning().name,
    ]).toEqual(['a', 'b', 'c'])
    expect((await failureOf(() => new Nameless())).message).toBe(
      'Greets requires "name", which Nameless does not have.',
    )
  })

  it('refuse to have a final member overridden', async () => {
    const Fixed = talking('Fixed', { final: ['talk'] })
    const Base = withTraits(Person, [Fixed])
    const attempts = [
      () =>
        new (class extends Base {
          talk() {}
        })(),
      () =>
        new (class extends Base {
          talk = () => {}
        })(),
      () => new (withTraits(Base, [Loud]))(),
      () => withTraits(Person, [Fixed, Loud], { prefer: both(Loud) }),
      () => withTraits(Person, [talking('User', { uses: [Fixed], overrides: ['talk'] })]),
    ]
    expect(new Base().talk()).toBe('Fixed>person')
    for (const attempt of attempts) expect(await codeOf(attempt)).toBe('E_TRAIT_FINAL')
  })

  it.each([
    [() => withTraits(Person, [Person])],
    [() => withTraits(Person, [trait('Stray', () => class {})])],
    [() => withTraits(Person, [Quiet], { prefer: { tlak: Quiet } })],
    [() => withTraits(Person, [Quiet], { prefer: { talk: Loud } })],
    [() => withTraits(Person, [Quiet], { alias: { shout: [Loud, 'talk'] } })],
  ])('explain %s', async (mistake) => {
    expect(await codeOf(mistake)).toBe('E_INVALID_TRAIT')
  })
})

describe('accessors', () => {
  const types = {
    text: String,
    size: Number,
    flag: Boolean,
    list: Array,
    bag: Object,
    born: Date,
    code: z.string().trim().min(2),
  }
  const properties = Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }]))
  class Account extends withTraits(Object, [
    accessors({ ...properties, id: { setter: false }, pin: { getter: false }, tags: { default: () => [] } }),
  ]) {
    id = 7
  }

  it('chain, and can be turned off', () => {
    const account = new Account()
      .setText('a')
      .setSize(0)
      .setFlag(false)
      .setList([])
      .setBag({})
      .setBorn(new Date(0))
      .setCode(' ab ')
      .setPin(1)
    expect([
      account.getText(),
      account.getCode(),
      account.getId(),
      account.setId,
      account.getPin,
      new Account().getText(),
    ]).toEqual(['a', 'ab', 7, undefined, undefined, undefined])
    expect(account.getTags()).not.toBe(new Account().getTags())
  })

  it.each([
    ['setText', 1, '"text" expects a string, but got a number.'],
    ['setSize', Number.NaN, '"size" expects a number, but got NaN.'],
    ['setFlag', 'true', '"flag" expects a boolean, but got a string.'],
    ['setList', {}, '"list" expects an array, but got an object.'],
    ['setBag', null, '"bag" expects an object, but got null.'],
    ['setBorn', new Map(), '"born" expects an instance of Date, but got an instance of Map.'],
    ['setCode', 'a', expect.stringMatching(/^"code" expects .*2 characters.* got a string/)],
  ])('check %s', async (setter, value, message) => {
    expect(await failureOf(() => new Account()[setter](value))).toMatchObject({ code: 'E_INVALID_PROPERTY', message })
  })
})
