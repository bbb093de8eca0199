import { Bus, Command, Events } from 'corvel'
import { Container, facade, inject, token } from 'corvel/container'
import { column, model } from 'corvel/orm'
import { fake, swap, traitHost } from 'corvel/testing'
import { accessors, members, trait, withTraits } from 'corvel/traits'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

interface Clock {
  now(): Date
  zone: string
}
const Clock = token<Clock>('clock')
const Time = facade(Clock)
const container = new Container()
class Report {
  readonly clock = inject(Clock)
  constructor(readonly year: number) {}
}

expectTypeOf(Time).toEqualTypeOf<Clock>()
expectTypeOf(container.make(Report, 2026).clock).toEqualTypeOf<Clock>()
expectTypeOf(container.tagged(Clock)).toEqualTypeOf<Clock[]>()
// @ts-expect-error a wrong constructor argument
container.make(Report, '2026')
// @ts-expect-error a service of the wrong type
container.singleton(Clock, () => ({ now: () => 1 }))
const needed = container.when(Report).needs(Clock)
// @ts-expect-error a service of the wrong type
needed.give(() => 1)

const clock = fake(Time, { now: () => new Date(0) })
expectTypeOf(clock.now.calls).toEqualTypeOf<[][]>()
expectTypeOf(swap(Clock, clock, async () => 1)).toEqualTypeOf<Promise<number>>()
swap(Time, { zone: 'UTC' }, () => {})
swap(Report, { year: 1 }, () => {})
// @ts-expect-error a fake of the wrong type
swap(Time, { now: () => 1 }, () => {})
// @ts-expect-error a member that the service lacks
fake(Clock, { later: () => 1 })

class Person {
  static species = 'human'
  constructor(readonly name: string) {}
}
const Quiet = trait(
  'Quiet',
  (Base) =>
    class extends Base {
      talk() {
        return 'a'
      }
    },
)
const Loud = trait(
  'Loud',
  (Base) =>
    class extends Base {
      static volume = 11
      talk() {
        return 1
      }
    },
)
const Mute = trait(
  'Mute',
  (Base) =>
    class extends Base {
      talk() {
        return ''
      }
    },
)
const Greets = trait(
  'Greets',
  (Base) =>
    class extends Base {
      greet() {
        return this.talk() + this.name
      }
    },
  { uses: [Quiet], requires: members<{ name: string }>('name'), final: ['greet'] },
)

class Talker extends withTraits(Person, [Quiet, Loud], { prefer: { talk: Quiet }, alias: { shout: [Loud, 'talk'] } }) {}
class Shouter extends withTraits(Person, [Quiet, Loud], { prefer: { talk: Loud } }) {}
class Polite extends withTraits(Person, [Greets, Quiet]) {
  talk() {
    return `${super.talk()}!`
  }
}
expectTypeOf([new Talker('n').talk(), new Polite('n').greet(), Talker.species]).toEqualTypeOf<string[]>()
expectTypeOf([new Talker('n').shout(), new Shouter('n').talk(), Talker.volume]).toEqualTypeOf<number[]>()
expectTypeOf(traitHost([Greets], { name: 'n' }).greet()).toEqualTypeOf<string>()
declare const someone: unknown
if (someone instanceof Loud) expectTypeOf(someone.talk()).toEqualTypeOf<number>()
withTraits(Person, [Quiet, Loud, Mute], { prefer: { talk: [Quiet, Loud, Mute] } })

// @ts-expect-error two traits bring one member
withTraits(Person, [Quiet, Loud])
// @ts-expect-error two traits bring one member, one of them through another trait
withTraits(Person, [Greets, Loud])
// @ts-expect-error a third trait reopens the conflict
withTraits(Person, [Quiet, Loud, Mute], { prefer: { talk: Quiet }, alias: { shout: [Loud, 'talk'] } })
// @ts-expect-error an alias of a member that the trait lacks
withTraits(Person, [Loud], { alias: { shout: [Loud, 'yell'] } })
// @ts-expect-error the parent's constructor still needs its argument
new Talker()
// @ts-expect-error a final member that the trait lacks
trait('Odd', (Base) => class extends Base {}, { final: ['nope'] })

class Note extends withTraits(model('notes', { id: column.id() }), [Quiet]) {}
expectTypeOf((await Note.where('id', 1).firstOrFail()).talk()).toEqualTypeOf<string>()

class Account extends withTraits(Object, [
  accessors({
    email: { type: String },
    id: { type: Number, setter: false },
    pin: { type: z.string().transform(Number), getter: false },
  }),
  accessors({ born: { type: Date, default: () => new Date() } }),
]) {}
expectTypeOf(new Account().setPin('1').setEmail('a').getEmail()).toEqualTypeOf<string>()
expectTypeOf(new Account().getEmail()).toEqualTypeOf<string | undefined>()
expectTypeOf(new Account().getBorn()).toEqualTypeOf<Date>()
// @ts-expect-error the setter is off
new Account().setId(1)
// @ts-expect-error the getter is off
new Account().getPin()
// @ts-expect-error a value of the wrong type
new Account().setEmail(1)
// @ts-expect-error two traits bring one accessor
withTraits(Object, [accessors({ a: {} }), accessors({ a: {}, b: {} })])
// @ts-expect-error two traits of one name bring one member
withTraits(Object, [
  Quiet,
  trait(
    'Quiet',
    (Base) =>
      class extends Base {
        talk() {}
      },
  ),
])
// @ts-expect-error two traits bring the very same accessors
withTraits(Object, [accessors({ a: {} }), Quiet, accessors({ a: {} })])
// @ts-expect-error the same accessors, of different types
withTraits(Object, [accessors({ a: { type: String } }), accessors({ a: { type: Number } })])

// biome-ignore lint/suspicious/noExplicitAny: a mixin's base must take any arguments
const wrapping = (Base: new (...parameters: any[]) => { talk(): string }) =>
  class extends Base {
    talk() {
      return `(${super.talk()})`
    }
  }
const talks = members<{ talk(): string }>('talk')
const Logged = trait('Logged', wrapping, { requires: talks, overrides: ['talk'] })
const Timed = trait('Timed', wrapping, { requires: talks, overrides: ['talk'] })
const Soft = trait('Soft', wrapping, { uses: [Quiet], overrides: ['talk'] })
const Softer = trait('Softer', wrapping, { uses: [Quiet], overrides: ['talk'] })
const Listens = trait('Listens', (Base) => class extends Base {}, { requires: talks })
withTraits(Talker, [Logged, Listens])
withTraits(Object, [Soft, Quiet, Greets])
withTraits(Object, [Soft, Softer], { prefer: { talk: Soft } })
// @ts-expect-error two traits override a member that they require
withTraits(Talker, [Logged, Timed])
// @ts-expect-error two traits override a member of a trait that they use
withTraits(Object, [Soft, Softer])
// @ts-expect-error one trait overrides what it requires, and another brings it
withTraits(Object, [Logged, Quiet])
// @ts-expect-error an override of a member that it neither requires nor uses
trait('Odd', wrapping, { requires: talks, overrides: ['nope'] })

class Add extends Command<number> {
  readonly terms = [1, 2]
}
class Added {
  readonly sum = 3
}
expectTypeOf(await Bus.dispatch(new Add())).toEqualTypeOf<number>()
Bus.handle(Add, ({ terms }) => terms.length)
Events.on(Added, (event) => expectTypeOf(event).toEqualTypeOf<Added>())
// @ts-expect-error a handler with the wrong result
Bus.handle(Add, () => 'three')
// @ts-expect-error a listener for another event
Events.on(Added, (event: Add) => event)

// @ts-expect-error a class of another type is no clock
container.alias(Clock, Report)
// @ts-expect-error nor can it be tagged as one
container.tag(Clock, [Report])
// @ts-expect-error an object with a name is no key
container.make({ name: 'clock' })
expectTypeOf(fake(Bus, { dispatch: async () => 'done' }).dispatch.calls).toBeArray()
// @ts-expect-error a default of another type
accessors({ count: { type: Number, default: () => 'one' } })

const Counted = trait(
  'Counted',
  (Base) =>
    class extends Base {
      size = 1
    },
)
const Sized = trait(
  'Sized',
  (Base) =>
    class extends Base {
      size = 'large'
    },
)
expectTypeOf(new (withTraits(Object, [Counted, Sized], { prefer: { size: Sized } }))().size).toEqualTypeOf<string>()
// @ts-expect-error a conflict in a test's host is a conflict too
traitHost([Counted, Sized])

const Loudest = trait(
  'Loudest',
  (Base) =>
    class extends Base {
      static volume = 12
    },
)
const Measured = trait(
  'Measured',
  (Base) =>
    class extends Base {
      volume = 1
    },
)
withTraits(Object, [Loud, Measured])
withTraits(Object, [Loud, Loudest], { prefer: { volume: Loudest } })
// @ts-expect-error two traits bring one static
withTraits(Object, [Loud, Loudest])

class Guarded {
  protected secret = 1
  name = 'n'
}
trait(
  'Own',
  (Base) =>
    class extends Base {
      #own = 1
      next() {
        return this.#own++
      }
    },
)
trait(
  'Hosted',
  (Base) =>
    class extends Base {
      peek() {
        return this.secret
      }
    },
  { requires: members<Guarded>('name') },
)
trait(
  'Odd',
  // @ts-expect-error a conflict over a protected member could not be seen
  (Base) =>
    class extends Base {
      protected help() {}
    },
)
trait(
  'Odd',
  // @ts-expect-error nor over a private one
  (Base) =>
    class extends Base {
      private count = 1
      next() {
        return this.count++
      }
    },
)
trait(
  'Odd',
  // @ts-expect-error nor over a protected static
  (Base) =>
    class extends Base {
      protected static count = 1
    },
)

const Hosted = trait('Hosted', (Base) => class extends Base {}, { requires: members<Guarded>('name') })
trait(
  'Guest',
  (Base) =>
    class extends Base {
      visit() {}
    },
  { uses: [Hosted] },
)
const Computed = trait(
  String(Math.random()),
  (Base) =>
    class extends Base {
      talk() {}
    },
)
// @ts-expect-error a conflict with a trait whose name is computed
withTraits(Object, [Computed, Quiet])
