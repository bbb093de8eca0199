import type { JSX } from '../../view/index.js'
import { assetUrl } from '../shell/assets.js'

/** The build makes a sprite of these, from Bootstrap Icons. */
export const ICONS = [
  'arrow-counterclockwise',
  'box-arrow-right',
  'calendar3',
  'check-circle-fill',
  'check-lg',
  'chevron-down',
  'chevron-left',
  'chevron-right',
  'clock-history',
  'compass',
  'download',
  'exclamation-circle-fill',
  'exclamation-octagon',
  'eye',
  'file-earmark-text',
  'funnel',
  'grid-1x2',
  'grip-vertical',
  'images',
  'inbox',
  'layout-sidebar',
  'layout-three-columns',
  'lightning-charge',
  'link-45deg',
  'list',
  'palette',
  'paperclip',
  'pause-fill',
  'pencil',
  'play-fill',
  'plus-lg',
  'search',
  'sliders',
  'star-fill',
  'table',
  'trash3',
  'upload',
  'x-lg',
] as const

export type IconName = (typeof ICONS)[number]

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" aria-hidden="true">
      <use href={`${assetUrl('icons.svg')}#${name}`} />
    </svg>
  )
}
