import { sentenceCase } from '../../support/index.js'
import type { NewFile } from '../files.js'
import type { FieldSpec } from './fields.js'
import type { Terms } from './resource.js'

/** A resource's list, its record's page, and its form. */
export function pageFiles(terms: Terms): NewFile[] {
  return Object.entries({ list, show, form }).map(([name, write]) => ({
    path: `src/pages${terms.path}/${name}.tsx`,
    text: write(terms),
  }))
}

/** The model's type has a name of its own there, since a model may well be called Page or Form. */
function imports({ Model, modelFile }: Terms): [statements: string, type: string] {
  const type = ['Checkbox', 'Form', 'Input', 'Layout', 'Page', 'Pagination', 'TextArea'].includes(Model)
    ? `${Model}Record`
    : Model
  return [
    `import type { ${type === Model ? Model : `${Model} as ${type}`} } from '../../models/${modelFile}.js'\nimport { Layout } from '../layout.js'`,
    type,
  ]
}

function list(terms: Terms): string {
  const { Model, one, many, path, word, Words, title } = terms
  const [statements, type] = imports(terms)
  return `import { type Page, Pagination } from 'corvel/pagination'
${statements}

export function ${Model}ListPage({ ${many} }: { ${many}: Page<${type}> }) {
  return (
    <Layout title="${Words}">
      <a class="btn btn-primary mb-3" href="${path}/new">
        New ${word}
      </a>
      {${many}.data.length === 0 && <p>There is nothing here yet.</p>}
      <div class="list-group mb-3">
        {${many}.data.map((${one}) => (
          <a class="list-group-item list-group-item-action" href={\`${path}/\${${one}.id}\`}>
            {${title}}
          </a>
        ))}
      </div>
      <Pagination of={${many}} />
    </Layout>
  )
}
`
}

function show(terms: Terms): string {
  const { Model, one, path, Words, title, fields } = terms
  const [statements, type] = imports(terms)
  const facts = fields.map(({ key, type, column }) => {
    const value = `${one}.${key}${type === 'boolean' ? " ? 'Yes' : 'No'" : type === 'instant' ? `${column.definition.nullable ? '?' : ''}.toUTCString()` : ''}`
    return `        <dt>${sentenceCase(key)}</dt>\n        <dd>{${value}}</dd>`
  })
  return `import { Form } from 'corvel'
${statements}

export function ${Model}ShowPage({ ${one} }: { ${one}: ${type} }) {
  return (
    <Layout title={${title}}>
      <dl>
${facts.join('\n')}
      </dl>
      <Form action={\`${path}/\${${one}.id}\`} method="delete" class="d-flex gap-2">
        <a class="btn btn-primary" href={\`${path}/\${${one}.id}/edit\`}>
          Edit
        </a>
        <button type="submit" class="btn btn-outline-danger">
          Delete
        </button>
        <a class="btn btn-link" href="${path}">
          ${Words}
        </a>
      </Form>
    </Layout>
  )
}
`
}

function form(terms: Terms): string {
  const { Model, one, path, word, fields } = terms
  const [statements, type] = imports(terms)
  const tagOf = ({ type }: FieldSpec): string =>
    type === 'boolean' ? 'Checkbox' : type === 'text' ? 'TextArea' : 'Input'
  const controls = fields.map((field) => {
    const { key, type, input } = field
    const attributes = [
      `name="${key}"`,
      input,
      type === 'text' && 'rows={6}',
      `${type === 'boolean' ? 'checked' : 'value'}={${one}?.${key}${type === 'boolean' ? ' ?? false' : ''}}`,
    ]
    return `        <${tagOf(field)} ${attributes.filter(Boolean).join(' ')} />`
  })
  return `import { ${[...new Set(['Form', ...fields.map(tagOf)])].sort().join(', ')} } from 'corvel'
${statements}

export function ${Model}FormPage({ ${one} }: { ${one}?: ${type} }) {
  return (
    <Layout title={${one} ? 'Edit the ${word}' : 'New ${word}'}>
      <Form action={${one} ? \`${path}/\${${one}.id}\` : '${path}'} method={${one} ? 'put' : 'post'}>
${controls.join('\n')}
        <button type="submit" class="btn btn-primary">
          Save
        </button>
      </Form>
    </Layout>
  )
}
`
}
