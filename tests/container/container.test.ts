import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, route } from 'corvel'
import { Container, facade, inject, token } from 'corvel/container'
import { swap } from 'corvel/testing'
import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { serve } from '../support/apps.js'
import { codeOf, failureOf } from '../support/engines.js'
import { resultOf } from '../support/processes.js'

const Clock = token('clock')
class Billing {
  clock = inject(Clock)
  constructor(...given) {
    this.given = given
  }
}
class Shipping {
  clock = inject(Clock)
}

describe('the container', () => {
  it('makes any class, with extra arguments, and shares only what it is told to', () => {
    const container = new Container().bind(Clock, () => ({}))
    expect([container.make(Billing, 1, 2).given, container.has(Billing), container.has(Clock)]).toEqual([
      [1, 2],
      false,
      true,
    ])
    expect(container.make(Clock)).not.toBe(container.make(Clock))
    container.singleton(Clock, () => ({}))
    expect(container.make(Billing).clock).toBe(container.make(Clock))
    const Alias = token('alias')
    expect(container.instance(Clock, undefined).alias(Alias, Clock).make(Alias)).toBeUndefined()
    expect(() => container.alias(Clock, Alias)).toThrow('alias of itself')
  })

  it('gives each scope its own scoped service, and disposes of it at the end, even after a throw', async () => {
    const disposed = []
    let count = 0
    const container = new Container().scoped(Clock, () => ({
      id: ++count,
      [Symbol.asyncDispose]: () => disposed.push('clock'),
    }))
    container.scoped(Billing, Billing, { dispose: () => disposed.push('billing') })
    const work = async () => [inject(Billing).clock.id, await sleep(1), inject(Clock).id]
    expect(await Promise.all([container.run(work), container.run(work)])).toEqual([
      [1, undefined, 1],
      [2, undefined, 2],
    ])
    disposed.length = 0
    expect((await failureOf(container.run(() => work().then(() => Promise.reject(new Error('own')))))).message).toBe(
      'own',
    )
    expect([disposed, await codeOf(() => container.make(Clock))]).toEqual([['billing', 'clock'], 'E_NO_SCOPE'])
  })

  it("ends a request's scope after its reply, and lets middleware provide a value", async () => {
    const [Tenant, ended] = [token('tenant'), []]
    const tenancy = ({ query }, next) => {
      inject(Container).provide(Tenant, query.tenant)
      return next()
    }
    const register = (container) =>
      void container.scoped(Tenant).scoped(Clock, () => ({}), { dispose: () => ended.push(inject(Clock)) })
    const { request, logs } = await serve({
      providers: [{ register }],
      routes: [route.get('/', () => [inject(Tenant), inject(Clock)]).use(tenancy)],
    })
    expect(await (await request('/?tenant=a')).json()).toEqual(['a', {}])
    await expect.poll(() => ended).toEqual([{}])
    expect(logs).toEqual([])
  })

  it('has contextual bindings and tags', () => {
    const Reports = token('reports')
    const container = new Container().instance(Clock, 'local').tag(Reports, [Billing]).tag(Reports, [Shipping, Billing])
    container
      .when(Billing)
      .needs(Clock)
      .give(() => 'utc')
    expect(container.tagged(Reports).map(({ clock }) => clock)).toEqual(['utc', 'local'])
    expect(
      container.make(
        class {
          all = inject.all(Reports)
        },
      ).all,
    ).toHaveLength(2)
  })

  it("extends a service, and replaces a package's class with a subclass", () => {
    class OwnBilling extends Billing {}
    const container = new Container().singleton(Clock, () => 'a').extend(Clock, (clock) => `${clock}b`)
    expect(container.make(Clock)).toBe('ab')
    expect(container.extend(Clock, (clock) => `${clock}c`).make(Clock)).toBe('abc')
    expect(container.singleton(Billing).make(Billing)).not.toBeInstanceOf(OwnBilling)
    expect(
      container.singleton(Billing, OwnBilling).make(
        class {
          billing = inject(Billing)
        },
      ).billing,
    ).toBeInstanceOf(OwnBilling)
  })

  it('shows a whole cycle, which a lazy injection breaks', async () => {
    class A {
      b = inject(B)
    }
    class B {
      a = inject(A)
    }
    class LazyB {
      a = inject.lazy(A)
    }
    const container = new Container()
    expect(await failureOf(() => container.make(A))).toMatchObject({
      code: 'E_CIRCULAR_DEPENDENCY',
      message: expect.stringContaining('A → B → A'),
    })
    const a = container.singleton(A).bind(B, LazyB).make(A)
    expect(a.b.a.b).toBe(a.b)
  })

  it('says who needed what is missing', async () => {
    expect((await failureOf(() => new Container().make(Billing))).message).toContain(
      'Nothing is bound to clock, which Billing needs',
    )
    expect([
      await codeOf(() => new Container().make(undefined)),
      await codeOf(() => new Container().bind(Clock, {})),
    ]).toEqual(['E_INVALID_KEY', 'E_INVALID_BINDING'])
  })

  it('refuses a singleton that captures a scoped service, unless it is lazy', async () => {
    let count = 0
    class Outer {
      billing = inject(Billing)
    }
    class Patient {
      clock = inject.lazy(Clock)
      billing = inject.lazy(Billing)
    }
    const container = new Container()
      .scoped(Clock, () => ({ id: ++count }))
      .singleton(Outer)
      .singleton(Patient)
    const error = await failureOf(container.run(() => [inject(Clock), inject(Outer)]))
    expect(error).toMatchObject({
      code: 'E_CAPTIVE_DEPENDENCY',
      message: expect.stringContaining('Outer → Billing → clock'),
    })
    const ids = () => container.run(() => [inject(Patient).clock.id, inject(Patient).billing.clock.id])
    expect([await ids(), await ids()]).toEqual([
      [2, 2],
      [3, 3],
    ])
  })

  it('shuts down what has booted when a provider fails, and disposes of singletons', async () => {
    const steps = []
    const first = {
      register: (container) =>
        void container.singleton(Clock, () => ({ [Symbol.dispose]: () => steps.push('disposed') })),
      boot: () => inject(Clock),
      shutdown: () => void steps.push('shut down'),
    }
    const app = createApp({ providers: [first, { boot: () => Promise.reject(new Error('no')) }] })
    expect((await failureOf(app.boot())).message).toBe('no')
    await app.close()
    expect(steps).toEqual(['shut down', 'disposed'])
  })

  it.each(['container', 'traits'])('works alone: corvel/%s imports no package', async (entry) => {
    const hooks = `export const resolve = (name, context, next) => /^(\\.|node:|corvel)/.test(name) ? next(name, context) : Promise.reject(new Error(name))`
    const script = `
      import { register } from 'node:module'
      register('data:text/javascript,' + encodeURIComponent(${JSON.stringify(hooks)}))
      console.log(JSON.stringify([Object.keys(await import('corvel/${entry}')).length > 0, await import('zod').then(() => 'allowed', () => 'refused')]))`
    expect(await resultOf(script)).toEqual([true, 'refused'])
  })
})

describe('a facade', () => {
  class Counter {
    #count = 0
    add() {
      return ++this.#count
    }
    get count() {
      return this.#count
    }
    set count(count) {
      this.#count = count
    }
  }
  const Count = facade(Counter)

  it('works with private fields, in the current scope', async () => {
    const container = new Container().scoped(Counter)
    const work = () => [(Count.count = 5), Count.add(), Count.count]
    expect([await container.run(work), await container.run(() => Count.add())]).toEqual([[5, 6, 6], 1])
  })

  it('says so when it is used outside any app', async () => {
    expect(await failureOf(() => Count.add())).toMatchObject({
      code: 'E_NO_SCOPE',
      message: expect.stringContaining('Counter was asked for outside any app'),
    })
    expect(await Promise.resolve(Count)).toBe(Count)
  })

  it('shows each of 100 concurrent scopes only its own fake', async () => {
    const container = new Container().singleton(Counter)
    const read = async (wait) => [Count.count, await sleep(wait).then(() => Count.count)]
    const seen = await Promise.all([
      ...range(100, (count) => container.run(() => swap(Count, { count }, () => read(count % 7)))),
      container.run(() => read(3)),
    ])
    expect(seen).toEqual([...range(100, (count) => [count, count]), [0, 0]])
  })

  it('leaves no fake behind in a singleton that was made meanwhile', () => {
    const container = new Container().instance(Clock, 'real').singleton(Billing)
    swap(Clock, 'fake', () => {
      expect(container.make(Billing).clock).toBe('fake')
      expect(container.make(Billing)).toBe(container.make(Billing))
    })
    expect([container.make(Billing).clock, swap(Count, { count: 7 }, () => Count.count)]).toEqual(['real', 7])
  })
})
