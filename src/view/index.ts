export type { ComponentChildren as Children, JSX } from 'preact'
export { HtmlOnly, htmlOnly } from './html-only.js'
export { type Component, render } from './render.js'
export { Markdown, markdownToHtml, rawHtml, withoutTags } from './user-text.js'
