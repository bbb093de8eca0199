import { Container, inject, token } from 'corvel/container'
import { fake, swap } from 'corvel/testing'
import { describe, expect, it } from 'vitest'

const Tenant = token('tenant')
const Other = token('other')
class Repository {
  tenant = inject(Tenant)
}
class Helper {
  repository = inject.lazy(Repository)
}
class Reports {
  helper = inject(Helper)
}

describe('what a shared service keeps', () => {
  it("is never another request's, however deep the lazy service lies", async () => {
    const container = new Container().scoped(Tenant).singleton(Reports)
    const seenBy = (tenant) =>
      container.run(() => {
        inject(Container).provide(Tenant, tenant)
        return inject(Reports).helper.repository.tenant
      })
    const both = async () => [await seenBy('first'), await seenBy('second')]
    expect(await both()).toEqual(['first', 'second'])
    expect(await swap(Other, {}, both)).toEqual(['first', 'second'])
  })

  it('holds a fake no longer than its swap', async () => {
    const container = new Container().instance(Tenant, 'real').scoped(Repository).bind(Helper)
    await container.run(() => {
      const tenant = () => inject(Repository).tenant
      expect([swap(Tenant, 'one', tenant), swap(Tenant, 'two', tenant), tenant()]).toEqual(['one', 'two', 'real'])
    })
    const { helper } = new Container().instance(Tenant, 'real').singleton(Reports).make(Reports)
    expect([swap(Tenant, 'one', () => helper.repository.tenant), helper.repository.tenant]).toEqual(['one', 'real'])
  })
})

describe('disposal', () => {
  class Connection {
    closed = 0;
    [Symbol.dispose]() {
      this.closed++
    }
  }

  it('reaches a service inside its decorator', async () => {
    const container = new Container().scoped(Connection).extend(Connection, (inner) => ({ inner }))
    expect((await container.run(() => inject(Connection))).inner.closed).toBe(1)
  })

  it('is left to the binding that made the service', async () => {
    const container = new Container().singleton(Connection).scoped(Other, (each) => each.make(Connection))
    const connection = await container.run(() => inject(Other))
    expect(connection.closed).toBe(0)
    await container.dispose()
    expect(connection.closed).toBe(1)
  })
})

it('keeps an extender whose key becomes an alias', () => {
  const container = new Container()
    .extend(Other, (name) => `${name}!`)
    .bind(Tenant, () => 'a')
    .alias(Other, Tenant)
  expect(container.make(Other)).toBe('a!')
})

it('gives an optional service that is bound for one consumer', () => {
  class Consumer {
    tenant = inject.optional(Tenant)
  }
  const container = new Container()
  container
    .when(Consumer)
    .needs(Tenant)
    .give(() => 'own')
  expect(container.make(Consumer).tenant).toBe('own')
})

it('spies on the methods of an instance that is given as a fake', () => {
  class Counter {
    #count = 0
    add(amount) {
      this.#count += amount
      return this.#count
    }
  }
  const counter = fake(Counter, new Counter())
  expect([counter.add(1), counter.add(2), counter.add.calls]).toEqual([1, 3, [[1], [2]]])
})
