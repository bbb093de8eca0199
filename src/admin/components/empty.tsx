import type { Children, JSX } from '../../view/index.js'
import { Icon, type IconName } from './icon.js'

/** Stands where there is nothing to show. */
export function Empty({
  icon = 'inbox',
  title,
  children,
}: {
  icon?: IconName
  title: string
  children?: Children
}): JSX.Element {
  return (
    <div class="empty">
      <Icon name={icon} />
      <p class="empty-title">{title}</p>
      {children}
    </div>
  )
}
