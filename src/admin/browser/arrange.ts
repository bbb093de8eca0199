import Sortable from 'sortablejs'
import { type Mount, part } from './dom.js'

/** The names of boxes. */
interface Layout {
  readonly order: string[]
  readonly collapsed: string[]
  readonly closed: string[]
}

/** Lets a grid's boxes be moved, collapsed and closed, and keeps them so in this browser. */
export const mount: Mount = (element, signal) => {
  const key = `corvel.layout ${location.pathname.replace(/\/$/, '')} ${element.dataset.name}`
  const [grid, reset] = [part(element, '.boxes'), part(element, ':scope > [data-reset]')]
  const boxes = (): HTMLElement[] => [...grid.querySelectorAll<HTMLElement>(':scope > [data-box]')]
  const namesOf = (some: HTMLElement[]): string[] => some.map(({ dataset }) => dataset.box ?? '')
  const first: Layout = { order: namesOf(boxes()), collapsed: [], closed: [] }
  const current = (): Layout => ({
    order: namesOf(boxes()),
    collapsed: namesOf(boxes().filter((box) => box.classList.contains('is-collapsed'))),
    closed: namesOf(boxes().filter(({ hidden }) => hidden)),
  })

  const save = (): void => {
    for (const box of boxes())
      box
        .querySelector('[data-tool=collapse]')
        ?.setAttribute('aria-expanded', String(!box.classList.contains('is-collapsed')))
    const text = JSON.stringify(current())
    reset.hidden = text === JSON.stringify(first)
    if (reset.hidden) localStorage.removeItem(key)
    else localStorage.setItem(key, text)
  }
  const apply = ({ order, collapsed, closed }: Layout): void => {
    // A box that is new since the layout was saved goes last.
    const place = ({ dataset }: HTMLElement): number => [...order, ...first.order].indexOf(dataset.box ?? '')
    for (const box of boxes().sort((left, right) => place(left) - place(right))) {
      box.hidden = closed.includes(box.dataset.box ?? '')
      box.classList.toggle('is-collapsed', collapsed.includes(box.dataset.box ?? ''))
      grid.append(box)
    }
    save()
  }
  apply({ ...first, ...JSON.parse(localStorage.getItem(key) ?? '{}') })
  element.classList.add('is-arrangeable')

  const toolOf = ({ target }: Event): { tool?: HTMLElement | null; box?: HTMLElement | null } => {
    const tool = (target as Element).closest<HTMLElement>('[data-tool]')
    return { tool, box: tool?.closest('[data-box]') }
  }
  reset.addEventListener('click', () => apply(first))
  grid.addEventListener('click', (event) => {
    const { tool, box } = toolOf(event)
    if (!box) return
    if (tool?.dataset.tool === 'collapse') box.classList.toggle('is-collapsed')
    if (tool?.dataset.tool === 'close') box.hidden = true
    save()
  })
  grid.addEventListener('keydown', (event) => {
    const { tool, box } = toolOf(event)
    if (!box || tool?.dataset.tool !== 'move' || !event.key.startsWith('Arrow')) return
    event.preventDefault()
    const shown = boxes().filter(({ hidden }) => !hidden)
    if (event.key === 'ArrowUp' || event.key === 'ArrowLeft') shown[shown.indexOf(box) - 1]?.before(box)
    else shown[shown.indexOf(box) + 1]?.after(box)
    tool.focus()
    save()
  })
  const sortable = Sortable.create(grid, {
    handle: '[data-tool=move]',
    animation: 150,
    ghostClass: 'is-moving',
    forceFallback: true,
    onEnd: save,
  })
  signal.addEventListener('abort', () => sortable.destroy())
}
