import type { JSX } from '../../view/index.js'
import { Icon, type IconName } from './icon.js'

interface LinkButtonProps {
  /** With none, there is no button. */
  readonly href: string | undefined | false
  readonly icon: IconName
  readonly label: string
  /** `icon` shows the label only as a tooltip. */
  readonly look?: 'plain' | 'primary' | 'danger' | 'icon'
  /** Tells the buttons of a table's rows apart, for screen readers. */
  readonly of?: string
  readonly opens?: 'dialog' | 'download'
}

export function LinkButton({ href, icon, label, look = 'plain', of, opens }: LinkButtonProps): JSX.Element | null {
  if (!href) return null
  const isIcon = look === 'icon'
  return (
    <a
      href={href}
      class={isIcon ? 'icon-button' : `btn ${look === 'danger' ? 'btn-plain is-danger' : `btn-${look}`}`}
      aria-label={isIcon ? [label, of].join(' ').trim() : undefined}
      data-tip={isIcon ? label : undefined}
      data-turbo-frame={opens === 'dialog' ? 'dialog' : undefined}
      data-turbo={opens === 'download' ? 'false' : undefined}
    >
      <Icon name={icon} />
      {!isIcon && label}
    </a>
  )
}
