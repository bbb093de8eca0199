// These ship no types. This is as much of them as the admin uses.

declare module '@hotwired/turbo' {
  export const config: { drive: { progressBarDelay: number }; forms: { confirm(message: string): Promise<boolean> } }
}

declare module 'bootstrap/js/src/tooltip.js' {
  export default class Tooltip {
    constructor(element: Element, options: object)
    show(): void
    dispose(): void
  }
}
