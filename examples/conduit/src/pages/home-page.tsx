import type { JSX } from 'corvel'
import { Articles, type Feed } from './feed.js'
import { Layout, site } from './layout.js'
import { Tabs, Tags } from './parts.js'

interface HomeProps {
  readonly articles: Feed
  readonly tags: readonly string[]
  readonly tag?: string
  readonly isFollowing?: boolean
}

export function HomePage({ articles, tags, tag, isFollowing = false }: HomeProps): JSX.Element {
  const { name, tagline, user } = site.value
  const tabs = [
    ['Latest', '/', !tag && !isFollowing] as const,
    ...(user ? [['Following', '/feed', isFollowing] as const] : []),
    ...(tag ? [[`#${tag}`, `/?${new URLSearchParams({ tag })}`, true] as const] : []),
  ]
  return (
    <Layout
      title={tag ? `#${tag}` : 'Latest articles'}
      banner={
        <>
          <h1>{name}</h1>
          <p>{tagline}</p>
        </>
      }
    >
      <div class="with-aside">
        <div>
          <Tabs tabs={tabs} />
          <Articles feed={articles} />
        </div>
        <aside>
          <h2>Popular tags</h2>
          <Tags names={tags} />
        </aside>
      </div>
    </Layout>
  )
}
