import { Options, redirect, route, view } from 'corvel'
import type { QueryOf } from 'corvel/orm'
import { z } from 'zod'
import { auth } from '../auth.js'
import { type Article, Tag } from '../models/index.js'
import { siteOptions } from '../options.js'
import type { Feed } from '../pages/feed.js'
import { HomePage } from '../pages/home-page.js'
import { profileUrl } from '../pages/parts.js'
import { ProfilePage } from '../pages/profile-page.js'
import { articlesWhere, byUsername, feedOf, type Preview, previewsOf, profileOf } from '../reading.js'

const POPULAR_TAGS = 20

const bind = { user: byUsername }

export const feedRoutes = [
  route.get('/', { query: z.object({ tag: z.string().optional() }) }, ({ query: { tag } }) =>
    home(articlesWhere({ tag }), { tag }),
  ),
  route.get('/feed', async () => home(feedOf(await auth.userOrFail()), { isFollowing: true })),

  route
    .get('/profiles/:user/:tab?', { bind }, async ({ params: { user, tab } }) => {
      const isFavourites = tab !== undefined
      const articles = await feed(
        articlesWhere(isFavourites ? { favorited: user.username } : { author: user.username }),
      )
      return view(ProfilePage, {
        profile: await profileOf(user),
        followers: await user.related('followers').count(),
        articles,
        isFavourites,
      })
    })
    .where({ tab: /favourites/ }),

  route.post('/profiles/:user/follow', { bind }, async ({ params: { user } }) => {
    await (await auth.userOrFail()).related('following').attach(user)
    return redirect.back(profileUrl(user)).orJson({ profile: await profileOf(user) })
  }),

  route.delete('/profiles/:user/follow', { bind }, async ({ params: { user } }) => {
    await (await auth.userOrFail()).related('following').detach(user)
    return redirect.back(profileUrl(user)).orJson({ profile: await profileOf(user) })
  }),
]

async function home(query: QueryOf<Article>, tab: { tag?: string; isFollowing?: boolean }) {
  return view(HomePage, { articles: await feed(query), tags: (await Tag.popular()).slice(0, POPULAR_TAGS), ...tab })
}

/** A cursor, so that scrolling repeats no article when a new one is published meanwhile. */
async function feed(query: QueryOf<Article>): Promise<Feed> {
  const page = await query.cursorPaginate({ perPage: await Options.get(siteOptions.pageSize) })
  const previews = await previewsOf(page.data)
  return page.map(({ slug }) => previews.find((preview) => preview.slug === slug) as Preview)
}
