import { inject } from '../../container/index.js'
import { flash, HttpRequest } from '../../http/index.js'
import type { Children, JSX } from '../../view/index.js'
import { Access } from '../access/access.js'
import { Icon } from '../components/icon.js'
import { ROOT } from '../paths.js'
import { Document } from './document.js'
import { Sidebar } from './sidebar.js'
import { TopBar } from './top-bar.js'

export interface Crumb {
  readonly label: string
  readonly url: string | undefined
}

export interface AdminPageProps {
  readonly title: string
  /** A line under the title. */
  readonly subtitle?: Children
  /** The steps between the dashboard and this page. */
  readonly trail?: readonly Crumb[]
  /** Buttons beside the title. */
  readonly actions?: Children
  readonly children?: Children
}

/** A whole page, in the admin's theme and with its navigation. */
export function AdminPage(props: AdminPageProps): JSX.Element {
  return (
    <Shell {...props}>
      {props.children}
      <dialog class="dialog panel" aria-label="Confirm" data-widget="dialog">
        <turbo-frame id="dialog" target="_top" />
      </dialog>
    </Shell>
  )
}

/** A question. A link with `data-turbo-frame="dialog"` opens it in a dialog, and without JavaScript it is a page. */
export function DialogPage({ children, ...props }: AdminPageProps): JSX.Element {
  return (
    <Shell {...props}>
      <div class="panel question">
        <turbo-frame id="dialog" target="_top">
          <h2 class="dialog-title h5 text-break">{props.title}</h2>
          {children}
        </turbo-frame>
      </div>
    </Shell>
  )
}

function Shell({ title, subtitle, trail = [], actions, children }: AdminPageProps): JSX.Element {
  const access = Access.of({ request: inject(HttpRequest) })
  const isHome = access.context.request.segments.length === 1
  return (
    <Document title={`${title} · ${access.site.title}`} theme={access.site.options.theme}>
      <a class="skip visually-hidden-focusable" href="#content" data-turbo="false">
        Skip to the content
      </a>
      <Sidebar access={access} />
      <div class="workspace">
        <TopBar access={access} />
        <main id="content" class="content">
          {!isHome && <Breadcrumbs trail={[{ label: 'Dashboard', url: ROOT }, ...trail]} title={title} />}
          <div class="page-head">
            <div class="min-w-0">
              <h1>{title}</h1>
              {subtitle && <p class="muted mb-0">{subtitle}</p>}
            </div>
            {actions && <div class="buttons">{actions}</div>}
          </div>
          {children}
        </main>
      </div>
      <Toasts />
    </Document>
  )
}

function Breadcrumbs({ trail, title }: { trail: readonly Crumb[]; title: string }): JSX.Element {
  return (
    <nav aria-label="Breadcrumb">
      <ol class="crumbs">
        {trail.map(({ label, url }) => (
          <li>
            <a href={url}>{label}</a>
          </li>
        ))}
        <li aria-current="page">{title}</li>
      </ol>
    </nav>
  )
}

function Toasts(): JSX.Element {
  const messages = ['success', 'info', 'warning', 'error'].map((kind) => [kind, flash<unknown>(kind)] as const)
  const toast = (kind: string, message: string): JSX.Element => (
    <div class="notice panel" data-kind={kind} role={kind === 'error' ? 'alert' : 'status'} data-widget="toast">
      <Icon name={kind === 'success' ? 'check-circle-fill' : 'exclamation-circle-fill'} />
      <span>{message}</span>
      <button type="button" class="icon-button with-script" aria-label="Dismiss">
        <Icon name="x-lg" />
      </button>
    </div>
  )
  return (
    <div class="toasts">
      {messages.map(([kind, message]) => typeof message === 'string' && toast(kind, message))}
      <template>{['success', 'error'].map((kind) => toast(kind, ''))}</template>
    </div>
  )
}

declare module 'preact' {
  namespace JSX {
    interface IntrinsicElements {
      'turbo-frame': { id: string; target?: string; children?: Children }
    }
  }
}
