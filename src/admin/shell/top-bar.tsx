import { Form } from '../../http/index.js'
import { sentenceCase } from '../../support/index.js'
import type { JSX } from '../../view/index.js'
import type { Access } from '../access/access.js'
import { Icon } from '../components/icon.js'
import { Menu } from '../components/menu.js'
import { SEARCH } from '../paths.js'
import { assetUrl } from './assets.js'
import { currentTheme, THEME_URL, THEMES } from './themes.js'

export function TopBar({ access }: { access: Access }): JSX.Element {
  const { site, user, isReadOnly, context } = access
  const current = currentTheme(site.options.theme)
  const searched = context.request.path === SEARCH ? context.request.searchParams.get('q') : null
  return (
    <header class="topbar">
      <button type="button" class="icon-button d-lg-none" popovertarget="sidebar" aria-label="Menu">
        <Icon name="list" />
      </button>
      <button
        type="button"
        class="icon-button d-none d-lg-inline-grid with-script"
        data-widget="collapse"
        aria-label="Sidebar"
        data-tip="Show or hide the sidebar"
      >
        <Icon name="layout-sidebar" />
      </button>
      <search class="search-box" aria-label="Everything">
        <form action={SEARCH}>
          <Icon name="search" />
          <input
            id="search-all"
            type="search"
            name="q"
            value={searched ?? ''}
            placeholder="Search everything"
            aria-label="Search everything"
            aria-keyshortcuts="/"
          />
        </form>
      </search>
      <span class="ms-auto" />
      {isReadOnly && <span class="tag d-none d-sm-inline-block">Read-only</span>}
      <Menu id="themes" label="Theme" face={<Icon name="palette" />} class="icon-button">
        <Form action={THEME_URL} data-widget="themes">
          {Object.entries(THEMES).map(([theme, mode]) => (
            <button
              type="submit"
              name="theme"
              value={theme}
              class="menu-item"
              aria-pressed={theme === current}
              data-mode={mode}
              data-href={assetUrl(`themes/${theme}.css`)}
            >
              <span class={`swatch swatch-${theme}`} /> {sentenceCase(theme)}
            </button>
          ))}
        </Form>
      </Menu>
      <Menu id="account" label={`Account: ${user}`} face={[...user][0]?.toUpperCase()} class="avatar">
        <p class="menu-heading text-truncate">{user}</p>
        <button type="button" class="menu-item with-script" data-tour>
          <Icon name="compass" /> Take the tour
        </button>
        {site.signOutUrl && <SignOut url={site.signOutUrl} class="menu-item" />}
      </Menu>
    </header>
  )
}

export function SignOut({ url, class: look }: { url: string; class: string }): JSX.Element {
  return (
    <Form action={url} data-turbo="false">
      <button type="submit" class={look}>
        <Icon name="box-arrow-right" /> Sign out
      </button>
    </Form>
  )
}
