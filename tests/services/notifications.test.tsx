import { Mail, Notifications, notification } from 'corvel'
import { column, model } from 'corvel/orm'
import { fakeMail, fakeNotifications, swap } from 'corvel/testing'
import { beforeAll, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { createTables } from '../orm/blog.js'
import { codeOf, eachEngine } from '../support/engines.js'
import { within } from './helpers.js'

class User extends model('users', { id: column.id(), email: column.string() }) {}
class Team extends model('teams', { id: column.bigId(), email: column.string() }) {}

const placed = notification('placed', {
  mail: ({ id }, { email }) =>
    email.startsWith('quiet') ? undefined : { subject: `Order ${id}`, html: <p>Placed</p> },
  database: (order) => order,
})

eachEngine('notifications', (engine) => {
  beforeAll(() => createTables(engine.db, User, Team))
  const test = (title, work) =>
    it(title, () => {
      const [mail, texts] = [fakeMail(), []]
      const notifications = {
        recipients: [User, Team],
        channels: { sms: (text, { email }, kind) => texts.push(`${email} ${kind} ${text}`) },
      }
      return within({ database: engine.db, notifications }, () =>
        swap(Mail, mail, () => work({ mails: mail.sent, texts })),
      )
    })
  const userOf = (name) => User.create({ email: `${name}@example.com` })

  test('go by mail and to an inbox, read and unread', async ({ mails }) => {
    const [ann, quiet] = [await userOf('ann'), await userOf('quiet')]
    await Notifications.send(placed, { id: 1, at: new Date(5) }, [ann, quiet])
    await Notifications.send(placed, { id: 2 }, ann)
    expect(mails.map(({ to, subject, text }) => [to[0].address, subject, text])).toEqual(
      range(2, (n) => [ann.email, `Order ${n}`, 'Placed']),
    )
    const { data: inbox } = await Notifications.inbox(ann)
    expect(inbox).toMatchObject([
      { kind: 'placed', data: { id: 2 }, readAt: null },
      { data: { id: 1, at: new Date(5) }, createdAt: expect.any(Date) },
    ])
    const ids = [inbox[0].id]
    expect([
      await Notifications.markRead(quiet, ids),
      await Notifications.markRead(ann, []),
      await Notifications.markRead(ann, ids),
    ]).toEqual([0, 0, 1])
    expect((await Notifications.inbox(ann, { unread: true })).data).toEqual([inbox[1]])
    expect([
      await Notifications.markUnread(ann, ids),
      await Notifications.markRead(ann),
      await Notifications.unreadCount(ann),
      await Notifications.unreadCount(quiet),
    ]).toEqual([1, 2, 0, 1])
  })

  test('reach just the subscribers whose filters match, once each', async ({ texts }) => {
    const order = notification('order', { sms: ({ id }) => id })
    const [all, books, both, gone] = [
      await userOf('all'),
      await userOf('books'),
      await userOf('both'),
      await userOf('gone'),
    ]
    const team = await Team.create({ email: 'team@example.com' })
    await Notifications.subscribe(all, order)
    for (const _ of range(2)) await Notifications.subscribe(books, order, { type: 'book' })
    await Notifications.subscribe(both, order, { type: ['book', 'toy'] })
    await Notifications.subscribe(both, order, { isGift: true, type: 'toy' })
    await Notifications.subscribe(team, order, { type: 'toy' })
    await Notifications.subscribe(gone, order)
    await Notifications.subscribe(books, notification('Order', {}))
    await gone.delete()
    const reached = async (data) => [
      await Notifications.publish(order, { id: 1, ...data }),
      ...texts
        .splice(0)
        .map((text) => text.split('@')[0])
        .sort(),
    ]
    expect(await reached({ type: 'book' })).toEqual([3, 'all', 'books', 'both'])
    expect(await reached({ type: 'toy', isGift: true })).toEqual([3, 'all', 'both', 'team'])
    expect(await reached({ type: 'Book' })).toEqual([1, 'all'])
    expect([
      await Notifications.unsubscribe(both, order, { type: 'toy', isGift: true }),
      await Notifications.unsubscribe(books, order),
    ]).toEqual([1, 1])
    expect([await Notifications.subscriptions(both), await Notifications.subscriptions(books)]).toEqual([
      [{ kind: 'order', filter: { type: ['book', 'toy'] } }],
      [{ kind: 'Order', filter: {} }],
    ])
    expect(await codeOf(Notifications.subscribe(all, order, { type: undefined }))).toBe('E_UNDEFINED_VALUE')
  })

  test('are delivered to the others when one fails', async ({ mails }) => {
    const [bad, good] = [await User.create({ email: 'no address' }), await userOf('good')]
    expect(await codeOf(Notifications.send(placed, { id: 1 }, [bad, good]))).toBe('E_INVALID_MAIL')
    expect([mails.length, await Notifications.unreadCount(bad), await Notifications.unreadCount(good)]).toEqual([
      1, 1, 1,
    ])
    expect(await codeOf(Notifications.send(notification('odd', { pigeon: () => 1 }), {}, good))).toBe(
      'E_UNKNOWN_CHANNEL',
    )
  })

  test('are noted by a fake', async ({ mails }) => {
    const [fake, user] = [fakeNotifications(), await userOf('faked')]
    await swap(Notifications, fake, () =>
      Promise.all([Notifications.send(placed, { id: 1 }, user), Notifications.publish(placed, { id: 2 })]),
    )
    expect([fake.sent, mails]).toEqual([
      [
        { kind: 'placed', data: { id: 1 }, to: [user] },
        { kind: 'placed', data: { id: 2 } },
      ],
      [],
    ])
  })
})
