import { Cache, createAuth, Hits, job, Mail, Notifications, Options, option, Queue, Schedule, Storage } from 'corvel'
import { admin, resource } from 'corvel/admin'
import { Images, image } from 'corvel/images'
import { column, model } from 'corvel/orm'
import {
  fakeCache,
  fakeHits,
  fakeImages,
  fakeMail,
  fakeNotifications,
  fakeOptions,
  fakeQueue,
  fakeSchedule,
  fakeStorage,
  swap,
} from 'corvel/testing'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

const perPage = option('per-page', z.number(), 20)
expectTypeOf(await Options.get(perPage)).toEqualTypeOf<number>()
// @ts-expect-error a declared option keeps its type
await Options.update(perPage, '20')
// @ts-expect-error so does its default
option('title', z.string(), 1)

expectTypeOf(await Cache.remember('a', { ttlSeconds: 1 }, async () => new Date())).toEqualTypeOf<Date>()

const welcome = job('welcome', ({ id }: { id: number }) => id)
await Queue.dispatch(welcome, { id: 1 })
// @ts-expect-error a job keeps its payload's type
await Queue.dispatch(welcome, { id: '1' })

// @ts-expect-error there is no such preset
image('a.png').grayscale({ preset: 'sepia' })

const work = () => {}
swap(Cache, fakeCache(), work)
swap(Hits, fakeHits(), work)
swap(Images, fakeImages(), work)
swap(Mail, fakeMail(), work)
swap(Notifications, fakeNotifications(), work)
swap(Options, fakeOptions(), work)
swap(Queue, fakeQueue(), work)
swap(Schedule, fakeSchedule(), work)
swap(Storage, fakeStorage(), work)

class Post extends model(
  'posts',
  { id: column.id(), title: column.string(), done: column.boolean() },
  { softDeletes: true },
) {}
resource(Post, {
  list: ['title', 'deletedAt'],
  sort: '-title',
  rows: (query) => query.withTrashed().where('done', true),
  can: { delete: (post) => post.done },
  actions: { finish: { run: (posts) => posts.map(({ title }) => title.length) } },
})
// @ts-expect-error a column that the model lacks
resource(Post, { list: ['name'] })
// @ts-expect-error a field that the model lacks
resource(Post, { fields: { name: { label: 'Name' } } })
// @ts-expect-error a rule must give a boolean
resource(Post, { can: { update: (post) => post.title } })
class Staff extends model('staff', { id: column.id(), login: column.string(), password: column.password() }) {}
admin({ resources: [resource(Post)], auth: createAuth(Staff, { username: 'login' }) })
