import { types } from 'node:util'
import { type ComponentChildren, createElement, type FunctionComponent, options } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { CorvelError } from '../support/index.js'
import { neutraliseScriptUrls } from './safe-urls.js'

/** A page, or any part of one: a function from props to JSX. */
export type Component<Props> = (props: Props) => ComponentChildren

neutraliseScriptUrls()
refuseAsyncComponents()

/** Renders a component to HTML, with every value escaped. A whole page gets its doctype. */
export function render<Props extends object>(component: Component<Props>, props: Props): string {
  // Calling it in a wrapper keeps props called `key` and `ref` from being taken by the renderer.
  const root: FunctionComponent = () => {
    const tree = component(props)
    if (!(tree instanceof Promise)) return tree
    tree.catch(() => {})
    throw asyncView(component)
  }
  const html = renderToString(createElement(root, null))
  return html.startsWith('<html') ? `<!doctype html>${html}` : html
}

/** The renderer would leave one out without a word, and its rejection would end the process. */
function refuseAsyncComponents(): void {
  const earlier = options.vnode
  options.vnode = (node) => {
    if (typeof node.type === 'function' && types.isAsyncFunction(node.type)) throw asyncView(node.type)
    earlier?.(node)
  }
}

function asyncView({ name }: { name: string }): CorvelError {
  return new CorvelError(
    'E_ASYNC_VIEW',
    `The view ${name} is async. Await in the handler, and pass the result as a prop.`,
  )
}
