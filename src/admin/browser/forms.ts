import { confirmed } from './dialogs.js'
import { call, type Mount, part } from './dom.js'
import { notify } from './shell.js'

/** Asks before what was typed is lost, and does not save while a file is on its way. */
export const form: Mount = (element, signal) => {
  // A field may be called "querySelector" or "addEventListener", and would then hide the form's own.
  const page = element.parentElement as HTMLElement
  let isChanged = page.querySelector('.callout') !== null
  page.addEventListener('change', () => {
    isChanged = true
  })
  page.addEventListener('submit', (event) => {
    isChanged = page.querySelector('progress') !== null
    if (!isChanged) return
    event.preventDefault()
    notify('error', 'Wait for the uploads to finish.')
  })
  // With no answer, or one that is no form, the page stays, and so does what was typed.
  page.addEventListener('turbo:before-fetch-response', (event) => {
    const { statusCode } = (event as CustomEvent).detail.fetchResponse
    if (statusCode !== 413 && statusCode !== 500) return
    event.preventDefault()
    isChanged = true
    notify(
      'error',
      statusCode === 413
        ? 'Nothing was saved: the form is too large.'
        : 'Nothing was saved: something went wrong on our side.',
    )
  })
  addEventListener('beforeunload', (event) => isChanged && event.preventDefault(), { signal })
  const ask = async (event: Event): Promise<void> => {
    if (!isChanged) return
    event.preventDefault()
    if (!(await confirmed('Leave this form, and lose what you have changed?'))) return
    isChanged = false
    location.assign((event as CustomEvent).detail.url)
  }
  document.addEventListener('turbo:before-visit', ask, { signal })
}

export const markdown: Mount = (editor) => {
  const [write, preview] = editor.querySelectorAll('button') as unknown as [HTMLButtonElement, HTMLButtonElement]
  const [area, shown] = [part<HTMLTextAreaElement>(editor, 'textarea'), part(editor, '.preview')]
  const show = (isPreview: boolean): void => {
    ;[area.hidden, shown.hidden] = [isPreview, !isPreview]
    ;[write.ariaPressed, preview.ariaPressed] = [String(!isPreview), String(isPreview)]
  }
  write.addEventListener('click', () => show(false))
  preview.addEventListener('click', async () => {
    try {
      // The server has sanitised it.
      shown.innerHTML = (await call<{ html: string }>(editor.dataset.url ?? '', 'POST', { text: area.value })).html
      show(true)
    } catch (error) {
      notify('error', (error as Error).message)
    }
  })
}
