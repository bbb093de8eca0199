import type { Children, JSX } from '../../view/index.js'

interface MenuProps {
  readonly id?: string
  /** Its name, where its face has no words. */
  readonly label?: string
  readonly face: Children
  readonly class: string
  readonly children: Children
}

/** A drop-down that opens without JavaScript. */
export function Menu({ id, label, face, class: look, children }: MenuProps): JSX.Element {
  return (
    <details class="menu" id={id}>
      <summary class={look} aria-label={label}>
        {face}
      </summary>
      <div class="menu-panel panel">{children}</div>
    </details>
  )
}
