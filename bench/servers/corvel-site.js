import { createApp, createAuth, route, view, web } from '../../dist/entries/corvel.js'
import { jsx } from '../../dist/entries/jsx-runtime.js'
import { albumPage, User } from '../catalogue/corvel.js'

// What the compiler makes of JSX, since this folder has no build.
const element = (tag, ...children) => jsx(tag, { children: children.length > 1 ? children : children[0] })

const Track = ({ track }) => element('li', track.name, ', ', track.composer ?? 'unknown', ', ', track.milliseconds)

const Album = ({ album }) =>
  element(
    'article',
    element('h2', jsx('a', { href: `/albums/${album.id}`, children: album.title })),
    element('p', album.artist.name),
    element(
      'ol',
      album.tracks.map((track) => jsx(Track, { track })),
    ),
  )

const AlbumsPage = ({ user, albums }) =>
  element(
    'html',
    element('head', element('title', 'Albums')),
    element(
      'body',
      element('header', user.email),
      element(
        'main',
        albums.data.map((album) => jsx(Album, { album })),
      ),
      element('footer', albums.meta.total),
    ),
  )

const auth = createAuth(User)

const routes = route.group({ use: [web()] }, [
  route.get('/sign-in', async () => auth.signIn(await User.findOrFail(1))),
  route
    .get('/albums', async () => view(AlbumsPage, { user: await auth.user(), albums: await albumPage() }))
    .use(auth.required()),
])

const app = createApp({ key: process.env.APP_KEY, database: process.argv[3], providers: [auth], routes })
console.log((await app.listen({ port: 0 })).url)
