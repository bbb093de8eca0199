import { type Mount, make } from './dom.js'

/** Opens when its frame has loaded a question. */
export const dialog: Mount = (element) => {
  const box = element as HTMLDialogElement
  box.addEventListener('turbo:frame-load', () => box.showModal())
  // An error page has no such frame, and is shown in full.
  box.addEventListener('turbo:frame-missing', (event) => {
    const { visit, response } = (event as CustomEvent).detail
    event.preventDefault()
    visit(response)
  })
  box.addEventListener('close', () => box.firstElementChild?.removeAttribute('src'))
  box.addEventListener('click', (event) => {
    if (event.target !== box && !(event.target as Element).closest('[data-close]')) return
    event.preventDefault()
    box.close()
  })
}

export function confirmed(question: string): Promise<boolean> {
  const buttons = make(
    'form',
    { method: 'dialog', className: 'buttons justify-content-end' },
    make('button', { className: 'btn btn-plain' }, 'Cancel'),
    make('button', { className: 'btn btn-danger', value: 'yes' }, 'Go on'),
  )
  const box = make(
    'dialog',
    { className: 'dialog panel', ariaLabel: 'Confirm' },
    make('div', {}, make('p', {}, question), buttons),
  )
  document.body.append(box)
  box.showModal()
  return new Promise((resolve) =>
    box.addEventListener('close', () => {
      box.remove()
      resolve(box.returnValue === 'yes')
    }),
  )
}
