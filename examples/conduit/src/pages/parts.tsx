import { type Children, Form, type JSX } from 'corvel'
import type { Preview, Profile } from '../reading.js'
import { site } from './layout.js'

const day = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' })

export const articleUrl = ({ slug }: { slug: string }): string => `/articles/${slug}`
export const profileUrl = ({ username }: { username: string }): string => `/profiles/${encodeURIComponent(username)}`
export const isMe = ({ username }: Profile): boolean => site.value.user?.username === username

export function Avatar({ of: { image, username } }: { of: Profile }): JSX.Element {
  return image ? (
    <img class="avatar" src={image} alt="" loading="lazy" />
  ) : (
    <span class="avatar" aria-hidden="true">
      {[...username][0]}
    </span>
  )
}

export function Byline({ author, at, children }: { author: Profile; at: Date; children?: Children }): JSX.Element {
  return (
    <div class="byline">
      <Avatar of={author} />
      <div class="who">
        <a href={profileUrl(author)}>{author.username}</a>
        <time datetime={at.toISOString()}>{day.format(at)}</time>
      </div>
      {children}
    </div>
  )
}

export function Tags({ names }: { names: readonly string[] }): JSX.Element {
  return (
    <div class="tags">
      {names.map((tag) => (
        <a href={`/?${new URLSearchParams({ tag })}`}>{tag}</a>
      ))}
    </div>
  )
}

export function Tabs({
  tabs,
}: {
  tabs: readonly (readonly [label: string, href: string, isCurrent: boolean])[]
}): JSX.Element {
  return (
    <nav class="tabs" aria-label="Feeds">
      {tabs.map(([label, href, isCurrent]) => (
        <a href={href} aria-current={isCurrent ? 'page' : undefined}>
          {label}
        </a>
      ))}
    </nav>
  )
}

/** A button that turns something on with a POST, and off with a DELETE. */
function Toggle({
  action,
  isOn,
  label,
  children,
}: {
  action: string
  isOn: boolean
  label?: string
  children: Children
}): JSX.Element {
  return (
    <Form action={action} method={isOn ? 'delete' : 'post'} name={action}>
      <button type="submit" class="button quiet" aria-pressed={isOn} aria-label={label}>
        {children}
      </button>
    </Form>
  )
}

export function FavouriteButton({ article }: { article: Preview }): JSX.Element {
  return (
    <Toggle
      action={`${articleUrl(article)}/favourite`}
      isOn={article.favorited}
      label={`${article.favoritesCount} favourites`}
    >
      ♥ {article.favoritesCount}
    </Toggle>
  )
}

export function FollowButton({ profile }: { profile: Profile }): JSX.Element | null {
  return isMe(profile) ? null : (
    <Toggle action={`${profileUrl(profile)}/follow`} isOn={profile.following}>
      {profile.following ? 'Following' : 'Follow'}
    </Toggle>
  )
}
