import TomSelect from 'tom-select/base'
import clearButton from 'tom-select/plugins/clear_button/plugin.js'
import removeButton from 'tom-select/plugins/remove_button/plugin.js'
import virtualScroll from 'tom-select/plugins/virtual_scroll/plugin.js'
import { call, type Mount, make, withParameters } from './dom.js'
import { notify } from './shell.js'

interface Choice {
  readonly value: string
  readonly text: string
  /** The search that found it. */
  readonly query?: string
}

TomSelect.define('clear_button', clearButton)
TomSelect.define('remove_button', removeButton)
TomSelect.define('virtual_scroll', virtualScroll)

/** Makes a select search the server, a page at a time. */
export const mount: Mount = (element, signal) => {
  const select = element as HTMLSelectElement
  const { url = '', placeholder } = select.dataset
  const load = async (query: string, done: (choices?: Choice[]) => void): Promise<void> => {
    try {
      const address = new URL(picker.getUrl(query), location.href)
      const { choices, hasMore } = await call<{ choices: Choice[]; hasMore: boolean }>(address.href)
      if (hasMore)
        picker.setNextUrl(
          query,
          withParameters(address.href, { page: String(Number(address.searchParams.get('page')) + 1) }),
        )
      done(choices.map((choice) => ({ ...choice, query })))
    } catch (error) {
      done()
      if (!signal.aborted) notify('error', (error as Error).message)
    }
  }
  // These were for a browser without JavaScript, and would stay among the results of every search.
  for (const option of [...select.options]) if (!option.selected && option.value !== '') option.remove()
  const picker = new TomSelect(select, {
    plugins: ['virtual_scroll', select.multiple ? 'remove_button' : 'clear_button'],
    placeholder,
    hidePlaceholder: true,
    maxOptions: null,
    preload: 'focus',
    loadThrottle: 200,
    closeAfterSelect: true,
    // The server looks in more than the names. Until it has answered, only what plainly matches is offered.
    score:
      (typed: string) =>
      ({ text, query }: Choice) =>
        Number(query?.trim() === typed.trim() || text.toLowerCase().includes(typed.trim().toLowerCase())),
    shouldLoad: () => true,
    firstUrl: (q: string) => withParameters(url, { q, page: '1' }),
    load,
    onItemAdd: () => picker.setTextboxValue(''),
    render: {
      // Two records may have one name.
      option: ({ text, value }: Choice) =>
        make(
          'div',
          {},
          text,
          make('span', { className: 'choice-key' }, value.length <= 12 && !text.endsWith(value) ? `#${value}` : ''),
        ),
      loading_more: () => make('div', { className: 'no-results' }, 'Loading…'),
      no_more_results: () => make('div'),
    },
  })
  // Choices that come after it has closed would leave it pointing a screen reader at one that is not shown.
  for (const event of ['load', 'blur']) picker.on(event, () => picker.isOpen || picker.clearActiveOption())
  const label = select.getAttribute('aria-label')
  if (label) for (const each of [picker.control_input, picker.dropdown_content]) each.setAttribute('aria-label', label)
  select.setAttribute('aria-hidden', 'true')
  signal.addEventListener('abort', () => picker.destroy())
}
