import { accessors, members, trait, withTraits } from 'corvel/traits'
import { expect, it } from 'vitest'

const talking = (name) =>
  trait(
    name,
    (Base) =>
      class extends Base {
        talk() {
          return name
        }
        static kind() {
          return name
        }
      },
  )
const [Quiet, Loud] = [talking('Quiet'), talking('Loud')]

it('keeps a method that a constructor has bound', () => {
  const Bound = trait(
    'Bound',
    (Base) =>
      class extends Base {
        value = 1
        constructor(...parameters) {
          super(...parameters)
          this.read = this.read.bind(this)
        }
        read() {
          return this.value
        }
      },
  )
  const { read } = new (withTraits(Object, [Bound]))()
  expect(read()).toBe(1)
})

it('finds the fields that follow a regular expression', () => {
  const First = trait(
    'First',
    (Base) =>
      class extends Base {
        isQuoted = (text) => /'\)/.test(text)
        value = 'a'
      },
  )
  const Second = trait(
    'Second',
    (Base) =>
      class extends Base {
        value = 'b'
      },
  )
  expect(() => withTraits(Object, [First, Second])).toThrow('"First" and "Second" each bring "value"')
})

it('gives super the same meaning in any order', () => {
  const Both = trait(
    'Both',
    (Base) =>
      class extends Base {
        talk() {
          return `${super.talk()}!`
        }
        static kind() {
          return 'Both'
        }
      },
    { uses: [Quiet, Loud], overrides: ['talk'] },
  )
  expect(
    [
      [Quiet, Loud, Both],
      [Loud, Quiet, Both],
    ].map((list) => new (withTraits(Object, list))().talk()),
  ).toEqual(['Loud!', 'Loud!'])

  const Asking = trait(
    'Asking',
    (Base) =>
      class extends Base {
        static ask() {
          return Base.kind?.()
        }
      },
  )
  expect(
    [
      [Quiet, Asking],
      [Asking, Quiet],
    ].map((list) => withTraits(Object, list).ask()),
  ).toEqual([undefined, undefined])
})

it('can prefer and alias a trait that the parent has', () => {
  class Parent extends withTraits(Object, [Quiet]) {}
  const Child = withTraits(Parent, [Quiet, Loud], {
    prefer: { talk: Quiet, kind: Quiet },
    alias: { shout: [Loud, 'talk'] },
  })
  expect([new Child().talk(), new Child().shout(), Child.kind()]).toEqual(['Quiet', 'Loud', 'Quiet'])
})

it('does not let a trait meet its own requirement', () => {
  const Logs = trait(
    'Logs',
    (Base) =>
      class extends Base {
        save() {
          return super.save()
        }
      },
    { requires: members('save'), overrides: ['save'] },
  )
  expect(() => new (withTraits(Object, [Logs]))()).toThrow('Logs requires "save"')
  class Assigned extends withTraits(Object, [
    trait('Named', (Base) => class extends Base {}, { requires: members('name') }),
  ]) {
    constructor(values) {
      super()
      Object.assign(this, values)
    }
  }
  expect(new Assigned({ name: 'given' }).name).toBe('given')
})

it("leaves what the parent has set in place of an accessor's default", () => {
  class Parent {
    constructor(email) {
      this.email = email
    }
  }
  const Account = withTraits(Parent, [accessors({ email: { default: () => 'none' } })])
  expect([new Account('given').getEmail(), new Account().getEmail()]).toEqual(['given', 'none'])
})
