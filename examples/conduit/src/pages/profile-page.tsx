import type { JSX } from 'corvel'
import type { Profile } from '../reading.js'
import { Articles, type Feed } from './feed.js'
import { Layout } from './layout.js'
import { Avatar, FollowButton, profileUrl, Tabs } from './parts.js'

interface ProfileProps {
  readonly profile: Profile
  readonly followers: number
  readonly articles: Feed
  readonly isFavourites: boolean
}

export function ProfilePage({ profile, followers, articles, isFavourites }: ProfileProps): JSX.Element {
  const url = profileUrl(profile)
  const banner = (
    <>
      <Avatar of={profile} />
      <h1>{profile.username}</h1>
      <p>{profile.bio}</p>
      <p class="small">
        {followers} {followers === 1 ? 'follower' : 'followers'}
      </p>
      <FollowButton profile={profile} />
    </>
  )
  return (
    <Layout title={profile.username} banner={banner}>
      <div class="narrow">
        <Tabs
          tabs={[
            ['Articles', url, !isFavourites],
            ['Favourites', `${url}/favourites`, isFavourites],
          ]}
        />
        <Articles feed={articles} />
      </div>
    </Layout>
  )
}
