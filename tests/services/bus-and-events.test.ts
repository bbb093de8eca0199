import { Bus, Command, createApp, DB, Events } from 'corvel'
import { inject, token } from 'corvel/container'
import { column } from 'corvel/database'
import { describe, expect, it, onTestFinished } from 'vitest'
import { codeOf, failureOf } from '../support/engines.js'

const Step = token('step')
class Add extends Command {
  number = 1
}
class AddHandler {
  step = inject(Step)
  handle({ number }) {
    return number + this.step
  }
}

function inApp(test) {
  const app = createApp({
    database: 'sqlite::memory:',
    providers: [{ register: (container) => void container.instance(Step, 2) }],
  })
  onTestFinished(() => app.close())
  return app.run(test)
}

describe('the command bus', () => {
  it('gives the result of a handler from the container, through its middleware', () =>
    inApp(async () => {
      Bus.handle(Add, AddHandler)
      Bus.use(async (_, next) => `outer ${await next()}`).use(async (_, next) => `inner ${await next()}`)
      expect(await Bus.dispatch(new Add())).toBe('outer inner 3')
    }))

  it('can wrap each command in a transaction', () =>
    inApp(async () => {
      await DB.schema.create('rows', { id: column.id() })
      Bus.use((_, next) => DB.transaction(next)).handle(Add, () =>
        DB.table('rows')
          .insert({})
          .then(() => Promise.reject(new Error('undo'))),
      )
      expect([(await failureOf(Bus.dispatch(new Add()))).message, await DB.table('rows').count()]).toEqual(['undo', 0])
    }))

  it('names a missing or a doubled handler', () =>
    inApp(async () => {
      expect((await failureOf(Bus.dispatch(new Add()))).message).toContain('Add has no handler')
      expect((await failureOf(() => Bus.handle(Add, AddHandler).handle(Add, () => 1))).message).toContain(
        'Add already has a handler, AddHandler',
      )
      expect(await codeOf(Bus.dispatch(Add))).toBe('E_MISSING_HANDLER')
    }))
})

describe('events', () => {
  class Happened {}
  class Paid extends Happened {}

  it('reach each listener of their class and its parents, in order, until it is removed', () =>
    inApp(async () => {
      const heard = []
      const stop = Events.on(Paid, async () => heard.push('paid'))
      Events.on(
        Happened,
        class {
          handle = () => heard.push(inject(Step))
        },
      )
      await Events.emit(new Paid())
      await Events.emit(new Happened())
      stop()
      await Events.emit(new Paid())
      expect([heard, await codeOf(Events.emit('paid'))]).toEqual([['paid', 2, 2, 2], 'E_INVALID_EVENT'])
    }))

  it('can wait for the commit', () =>
    inApp(async () => {
      let count = 0
      Events.on(Paid, () => count++, { afterCommit: true })
      await failureOf(DB.transaction(() => Events.emit(new Paid()).then(() => Promise.reject(new Error('undo')))))
      expect([await DB.transaction(() => Events.emit(new Paid()).then(() => count)), count]).toEqual([0, 1])
    }))
})
