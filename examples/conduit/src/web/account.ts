import { extname } from 'node:path'
import { HttpError, Notifications, redirect, route, Storage, stream, view } from 'corvel'
import { z } from 'zod'
import { NewUser, register, storeAvatar } from '../accounts.js'
import { auth } from '../auth.js'
import { Article, User } from '../models/index.js'
import { RegisterPage, SettingsPage, SignInPage } from '../pages/account-pages.js'
import { NotificationsPage } from '../pages/notifications-page.js'
import type { Announcement } from '../publishing.js'
import { previewsOf, profileOf } from '../reading.js'

const SignIn = z.object({ email: z.string(), password: z.string(), remember: z.boolean().optional() })
const Password = z.string('Password is required.').min(8, 'Password must have at least 8 characters.')
const Settings = NewUser.extend({
  bio: z.string().default(''),
  password: Password.optional(),
  avatar: z.file().optional(),
})

export const accountRoutes = [
  route.get('/avatars/:user/:file', { bind: { user: User } }, async ({ params: { user, file } }) => {
    if (!user.avatar?.endsWith(`/${file}`)) throw new HttpError(404, 'There is no such picture.')
    const type = `image/${extname(file).slice(1).replace('jpg', 'jpeg')}`
    return stream(await Storage.stream(user.avatar), type).withHeader(
      'cache-control',
      'public, max-age=31536000, immutable',
    )
  }),

  route.group({ use: [auth.guest()] }, [
    route.get('/login', () => view(SignInPage)),
    route.post('/login', { body: SignIn }, async ({ body }) => {
      await auth.attempt(body)
      return auth.intended('/')
    }),

    route.get('/register', () => view(RegisterPage)),
    route.post('/register', { body: NewUser.extend({ password: Password }) }, async ({ body }) => {
      await auth.signIn(await register(body))
      return redirect('/').with('success', `Welcome, ${body.username}.`)
    }),
  ]),

  route.group({ use: [auth.required()] }, [
    route.post('/logout', async () => {
      await auth.signOut()
      return redirect('/')
    }),

    route.get('/settings', async () => {
      const user = await auth.userOrFail()
      return view(SettingsPage, { profile: await profileOf(user), email: user.email })
    }),

    route.put('/settings', { body: Settings }, async ({ body: { avatar, ...changes } }) => {
      const user = await auth.userOrFail()
      const replaced = avatar && user.avatar
      if (avatar) user.avatar = await storeAvatar(avatar)
      await user.update(changes)
      if (replaced) await Storage.delete(replaced)
      // A new password ends every session, this one too.
      if (changes.password) await Promise.all([auth.signIn(user), auth.tokens.revokeAll(user)])
      return redirect('/settings').with('success', 'Saved.')
    }),

    route.get('/notifications', async () => {
      const inbox = await Notifications.inbox(await auth.userOrFail())
      const idOf = ({ data }: { data: unknown }): number => (data as Announcement).articleId
      const articles = await Article.whereIn('id', inbox.data.map(idOf)).get()
      const previews = await previewsOf(articles)
      const notifications = inbox.map((notice) => {
        const slug = articles.find(({ id }) => id === idOf(notice))?.slug
        return { isRead: notice.readAt !== null, article: previews.find((preview) => preview.slug === slug) }
      })
      return view(NotificationsPage, { notifications })
    }),

    route.post('/notifications/read', async () => {
      await Notifications.markRead(await auth.userOrFail())
      return redirect('/notifications')
    }),
  ]),
]
