import { make, part } from './dom.js'

const SLIDE_MS = 3000

/** Shows one of the page's pictures large, and steps through the others. With none given, it plays them all. */
export function openLightbox(chosen?: HTMLElement): void {
  const links = [...document.querySelectorAll<HTMLAnchorElement>('a[data-lightbox]')]
  let index = Math.max(0, links.indexOf(chosen as HTMLAnchorElement))
  let timer: number | undefined

  const sprite = part(document, '.icon use').getAttribute('href')?.replace(/#.*/, '')
  const dress = (button: HTMLButtonElement, label: string, name: string): HTMLButtonElement => {
    const icon = part(document, '.icon').cloneNode(true) as SVGElement
    part(icon, 'use').setAttribute('href', `${sprite}#${name}`)
    button.ariaLabel = label
    button.replaceChildren(icon)
    return button
  }
  const button = (label: string, name: string, onclick: () => void): HTMLButtonElement =>
    dress(make('button', { type: 'button', className: 'icon-button', onclick }), label, name)
  const step = (by: number): void => {
    index = (index + by + links.length) % links.length
    const { href = '', dataset } = links[index] ?? {}
    Object.assign(picture, { src: href, alt: dataset?.lightbox })
    caption.textContent = `${dataset?.lightbox} · ${index + 1} of ${links.length}`
  }
  const play = (isOn: boolean): void => {
    clearInterval(timer)
    timer = isOn ? setInterval(() => (box.isConnected ? step(1) : play(false)), SLIDE_MS) : undefined
    dress(toggle, isOn ? 'Pause' : 'Play', isOn ? 'pause-fill' : 'play-fill')
  }

  const [picture, caption] = [make('img'), make('span', { className: 'text-truncate me-auto' })]
  const toggle = button('Play', 'play-fill', () => play(timer === undefined))
  const bar = make(
    'div',
    {},
    caption,
    button('Previous', 'chevron-left', () => step(-1)),
    toggle,
    button('Next', 'chevron-right', () => step(1)),
    button('Close', 'x-lg', () => box.close()),
  )
  const box = make(
    'dialog',
    { className: 'lightbox', ariaLabel: 'Pictures', onclose: () => box.remove() },
    picture,
    bar,
  )
  box.addEventListener(
    'keydown',
    ({ key }) => (key === 'ArrowLeft' || key === 'ArrowRight') && step(key === 'ArrowLeft' ? -1 : 1),
  )
  document.body.append(box)
  step(0)
  play(!chosen)
  box.showModal()
}
