import type MarkdownIt from 'markdown-it'
import type { VNode } from 'preact'
import { jsxTemplate } from 'preact/jsx-runtime'
import type sanitize from 'sanitize-html'
import { lazyLibrary } from '../support/index.js'

const markdownIt = lazyLibrary<typeof MarkdownIt>('markdown-it')
const sanitizeHtml = lazyLibrary<typeof sanitize>('sanitize-html')
const htmlParser = lazyLibrary<typeof import('htmlparser2')>('htmlparser2')

const TAG_START = /<(?=[a-z!/?])/i
const MAX_ROUNDS = 5

let converter: InstanceType<typeof MarkdownIt> | undefined

/** Puts HTML into a page as it is. Never give it a user's text. */
export function rawHtml(html: string): VNode {
  return jsxTemplate([String(html)] as unknown as string[])
}

/** Markdown as HTML, with nothing left in it that could run a script or restyle the page. */
export function markdownToHtml(text: string): string {
  converter ??= new (markdownIt())({ html: true, linkify: true })
  const clean = sanitizeHtml()
  return clean(converter.render(text), {
    allowedTags: [...clean.defaults.allowedTags, 'img', 'del', 'ins', 'details', 'summary'],
    allowedAttributes: { a: ['href', 'title', 'rel'], img: ['src', 'alt', 'title'], ol: ['start'] },
    allowedClasses: { code: ['language-*'] },
    transformTags: { a: clean.simpleTransform('a', { rel: 'nofollow ugc' }) },
  })
}

export function Markdown({ text }: { readonly text: string }): VNode {
  return rawHtml(markdownToHtml(text))
}

/** Text without its tags and comments, and without what is inside scripts and styles. Entities stay as they were typed. */
export function withoutTags(html: string): string {
  let text = html
  // Taking one tag out of `<<b>script>` leaves another.
  for (let round = 0; round < MAX_ROUNDS && TAG_START.test(text); round++) text = textIn(text)
  return text.replace(/<+/g, (run, at: number) => (TAG_START.test(`<${text.charAt(at + run.length)}`) ? '' : run))
}

function textIn(html: string): string {
  const pieces: string[] = []
  let name = ''
  let isCode = false
  const ignore = (): void => {}
  const opened = (): void => {
    isCode = name === 'script' || name === 'style'
  }
  // The tokenizer keeps no stack of open tags, so deep nesting costs it nothing.
  const tokenizer = new (htmlParser().Tokenizer)(
    { decodeEntities: false },
    {
      ontext: (start, end) => void (isCode || pieces.push(html.slice(start, end))),
      onopentagname(start, end) {
        name = html.slice(start, end).toLowerCase()
      },
      onopentagend: opened,
      onclosetag() {
        isCode = false
      },
      ...{
        onselfclosingtag: ignore,
        onattribname: ignore,
        onattribdata: ignore,
        onattribentity: ignore,
        onattribend: ignore,
      },
      ...{
        oncdata: ignore,
        oncomment: ignore,
        ondeclaration: ignore,
        onprocessinginstruction: ignore,
        ontextentity: ignore,
        onend: ignore,
      },
    },
  )
  tokenizer.write(html)
  tokenizer.end()
  return pieces.join('')
}
