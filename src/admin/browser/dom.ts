/** Brings an element to life. `signal` fires when its page is left. */
export type Mount = (element: HTMLElement, signal: AbortSignal) => unknown

/** Listens for an event on every element that matches, now or later. */
export function on<Name extends keyof DocumentEventMap>(
  name: Name,
  selector: string,
  listener: (element: HTMLElement, event: DocumentEventMap[Name]) => unknown,
): void {
  document.addEventListener(name, (event) => {
    const element = event.target instanceof Element ? event.target.closest<HTMLElement>(selector) : null
    if (element) listener(element, event)
  })
}

/** An element that the server always renders. */
export function part<Found extends Element = HTMLElement>(within: ParentNode, selector: string): Found {
  const found = within.querySelector<Found>(selector)
  if (!found) throw new Error(`The page has no ${selector}.`)
  return found
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

/** Calls the admin's JSON API. A refusal is thrown with the server's message. */
export async function call<Answer>(url: string, method = 'GET', body?: object): Promise<Answer> {
  const headers = { accept: 'application/json', ...(body && { 'content-type': 'application/json' }) }
  const reply = await fetch(url, { method, headers, body: body && JSON.stringify(body) })
  const answer = await reply.json()
  if (!reply.ok) throw new Error(answer.message)
  return answer
}

export function withParameters(url: string, values: Readonly<Record<string, string>>): string {
  const full = new URL(url, location.href)
  for (const [name, value] of Object.entries(values)) full.searchParams.set(name, value)
  return full.href
}
