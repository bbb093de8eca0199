import { type Mount, make, part } from './dom.js'

/** Uploads each file as it is chosen. The form then sends only the names that they were stored under. */
export const mount: Mount = (element, signal) => {
  const input = part<HTMLInputElement>(element, 'input[type=file]')
  const list = part(element, 'ul')

  const upload = (file: File): void => {
    const item = document.importNode(part(part<HTMLTemplateElement>(element, 'template').content, 'li'), true)
    const [box, progress] = [
      part<HTMLInputElement>(item, 'input'),
      make('progress', { value: 0, ariaLabel: `Uploading ${file.name}` }),
    ]
    part(item, '.text-truncate').textContent = file.name
    item.append(progress)
    list.append(item)

    // Unlike fetch, this tells how much has been sent.
    const request = new XMLHttpRequest()
    request.open('POST', element.dataset.url ?? '')
    request.setRequestHeader('x-requested-with', 'XMLHttpRequest')
    request.responseType = 'json'
    request.upload.addEventListener('progress', ({ loaded, total }) =>
      Object.assign(progress, { max: total, value: loaded }),
    )
    request.addEventListener('loadend', () => {
      progress.remove()
      if (request.status !== 200) {
        item.className = 'field-error is-refused'
        item.replaceChildren(
          make('span', { role: 'alert' }, `${file.name}: ${request.response?.message ?? 'The upload failed.'}`),
        )
        return
      }
      if (!input.multiple) list.replaceChildren(item)
      box.value = request.response.name
      if (!file.type.startsWith('image/')) return
      const src = URL.createObjectURL(file)
      part(item, 'svg').replaceWith(make('img', { src, alt: '', onload: () => URL.revokeObjectURL(src) }))
    })
    signal.addEventListener('abort', () => request.abort())
    const body = new FormData()
    body.append('file', file)
    request.send(body)
  }

  const take = (): void => {
    for (const refused of list.querySelectorAll('.is-refused')) refused.remove()
    for (const file of input.files ?? []) upload(file)
    input.value = ''
  }
  input.addEventListener('change', take)
  take()
}
