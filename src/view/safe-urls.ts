import { options, type VNode } from 'preact'

const URL_ATTRIBUTES = new Set([
  'href',
  'src',
  'action',
  'formaction',
  'data',
  'poster',
  'xlinkhref',
  'xlink:href',
  'to',
  'from',
  'values',
])
const BLOCKED = 'about:blank#blocked'

/** Whether following a URL would run a script. Browsers skip control characters and spaces when they read a scheme. */
function isScriptUrl(url: string): boolean {
  const start = url.replace(/[\0- ]/g, '').slice(0, 32)
  return /^(javascript:|vbscript:|data:(text\/html|application\/xhtml|text\/xml))/i.test(start)
}

/** Makes every element safe as it is created, by Corvel's JSX runtime or by Preact's own. */
export function neutraliseScriptUrls(): void {
  const earlier = options.vnode
  options.vnode = (vnode: VNode) => {
    if (typeof vnode.type === 'string') {
      const props = vnode.props as Record<string, unknown>
      for (const name in props) {
        const value = props[name]
        if (value && URL_ATTRIBUTES.has(name.toLowerCase()) && isScriptUrl(String(value))) props[name] = BLOCKED
      }
    }
    earlier?.(vnode)
  }
}
