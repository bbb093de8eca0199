import { Request } from 'corvel'
import type { QueryOf } from 'corvel/orm'
import { auth } from './auth.js'
import { Article, type Comment, Favourite, Follow, User } from './models/index.js'

// Records as the current visitor reads them. The API and the pages both go by these shapes, which are RealWorld's.

export interface Profile {
  readonly username: string
  readonly bio: string
  readonly image: string
  readonly following: boolean
}

export interface Preview {
  readonly slug: string
  readonly title: string
  readonly description: string
  readonly tagList: string[]
  readonly createdAt: Date
  readonly updatedAt: Date
  readonly favorited: boolean
  readonly favoritesCount: number
  readonly author: Profile
}

export type Story = Preview & { readonly body: string }

export interface Remark {
  readonly id: number
  readonly body: string
  readonly createdAt: Date
  readonly updatedAt: Date
  readonly author: Profile
}

export const bySlug = (slug: string): Promise<Article | null> => Article.bySlug(slug).first()
export const byUsername = (username: string): Promise<User | null> => User.where('username', username).first()

export function articlesWhere({
  tag,
  author,
  favorited,
}: {
  tag?: string
  author?: string
  favorited?: string
}): QueryOf<Article> {
  return Article.newestFirst()
    .when(tag, (query, name) => query.whereHas('tags', (tags) => tags.where('name', name)))
    .when(author, (query, name) => query.whereHas('author', (users) => users.where('username', name)))
    .when(favorited, (query, name) => query.whereHas('fans', (users) => users.where('username', name)))
}

export function feedOf(user: User): QueryOf<Article> {
  return Article.newestFirst().whereIn('authorId', Follow.where('followerId', user.id).select('followedId'))
}

export function imageOf({ id, avatar, image }: User): string {
  // The file's name is in the address, so that a browser can keep it for good.
  return avatar
    ? `${Request.isSecure ? 'https' : 'http'}://${Request.host}/avatars/${id}/${avatar.replace(/.*\//, '')}`
    : image
}

/** Gives the function that makes a profile of any of these users. */
async function profiler(ids: readonly number[]): Promise<(user: User) => Profile> {
  const me = await auth.user()
  const followed = me ? await Follow.where('followerId', me.id).whereIn('followedId', ids).pluck('followedId') : []
  return (user) => ({
    username: user.username,
    bio: user.bio,
    image: imageOf(user),
    following: followed.includes(user.id),
  })
}

export async function profileOf(user: User): Promise<Profile> {
  return (await profiler([user.id]))(user)
}

/** It takes five queries, however many articles there are. */
export async function previewsOf(articles: readonly Article[]): Promise<Preview[]> {
  const [me, ids] = [await auth.user(), articles.map(({ id }) => id)]
  const details = await Article.whereIn('id', ids)
    .select('id', 'authorId')
    .with('author')
    .with('tags', (tags) => tags.orderBy('name'))
    .withCount('fans')
    .get()
  const liked = me ? await Favourite.where('userId', me.id).whereIn('articleId', ids).pluck('articleId') : []
  const profile = await profiler(articles.map(({ authorId }) => authorId))
  return articles.flatMap(({ id, slug, title, description, publishedAt, createdAt, updatedAt }) => {
    const { author, tags = [], fansCount = 0 } = details.find((each) => each.id === id) ?? {}
    const dates = { createdAt: publishedAt ?? createdAt, updatedAt }
    return author
      ? {
          slug,
          title,
          description,
          tagList: tags.map(({ name }) => name),
          ...dates,
          favorited: liked.includes(id),
          favoritesCount: fansCount,
          author: profile(author),
        }
      : []
  })
}

export async function storyOf(article: Article): Promise<Story> {
  const [preview] = await previewsOf([article])
  return { ...(preview as Preview), body: article.body }
}

export async function remarksOf(comments: readonly Comment[]): Promise<Remark[]> {
  const profile = await profiler(comments.map(({ authorId }) => authorId))
  const remarks: Remark[] = []
  for (const comment of comments) {
    // The first turn loads every comment's author.
    const { id, body, createdAt, updatedAt, author } = await comment.load('author')
    if (author) remarks.push({ id, body, createdAt, updatedAt, author: profile(author) })
  }
  return remarks
}
