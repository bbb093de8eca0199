import { type Mount, part } from './dom.js'

export const selectAll: Mount = (element) => {
  const all = element as HTMLInputElement
  const table = all.closest('table') as HTMLTableElement
  const boxes = [...table.querySelectorAll<HTMLInputElement>('tbody input[name=keys]')]
  table.addEventListener('change', ({ target }) => {
    if (target === all) for (const box of boxes) box.checked = all.checked
    const count = boxes.filter(({ checked }) => checked).length
    Object.assign(all, { checked: count === boxes.length, indeterminate: count > 0 && count < boxes.length })
    part(document, '[data-selected]').textContent = `${count} selected`
  })
}

/** Paging through a record's relation stays at that relation. */
export const related: Mount = (section) => {
  for (const link of section.querySelectorAll<HTMLAnchorElement>('.pagination a')) link.hash = section.id
}

/** Keeps blank fields out of the URL. */
export function tidyQueries(): void {
  document.addEventListener(
    'formdata',
    ({ target, formData }) => {
      if ((target as Element).getAttribute('method') === 'post') return
      const entries = [...formData]
      for (const [name] of entries) formData.delete(name)
      for (const [name, value] of entries) if (value !== '') formData.append(name, value)
    },
    { capture: true },
  )
}
