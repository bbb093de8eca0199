import { HttpError, Request, type Routes, redirect, route } from '../../http/index.js'
import { ROOT } from '../paths.js'
import { textsSentAs } from '../replies.js'

/** Each theme, and whether it is light or dark. */
export const THEMES = {
  classic: 'light',
  cerulean: 'light',
  cyborg: 'dark',
  darkly: 'dark',
  lumen: 'light',
  simplex: 'light',
  slate: 'dark',
  spacelab: 'light',
  united: 'light',
} as const

export type Theme = keyof typeof THEMES

export const THEME_URL = `${ROOT}/theme`
const COOKIE = 'corvel_admin_theme'

export function currentTheme(fallback: Theme = 'classic'): Theme {
  const chosen = Request.cookie(COOKIE)
  return isTheme(chosen) ? chosen : fallback
}

/** For a browser without JavaScript. With it, the page sets the same cookie itself. */
export const themeRoutes: Routes = [
  route.post(THEME_URL, ({ request }) => {
    const [theme] = textsSentAs(request, 'theme')
    if (!isTheme(theme)) throw new HttpError(400, 'There is no such theme.')
    return redirect.back(ROOT).withCookie(COOKIE, theme, { path: ROOT, maxAgeSeconds: 31_536_000, httpOnly: false })
  }),
]

function isTheme(name: string | undefined): name is Theme {
  return name !== undefined && Object.hasOwn(THEMES, name)
}
