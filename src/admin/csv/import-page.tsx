import { Form } from '../../http/index.js'
import { truncate } from '../../support/index.js'
import type { Children, JSX } from '../../view/index.js'
import type { Grant } from '../access/grant.js'
import { Icon } from '../components/icon.js'
import type { Field } from '../resources/field.js'
import { AdminPage } from '../shell/admin-page.js'
import { counted, display } from '../values/display.js'
import { type Answers, QUESTIONS, type Question } from './choices.js'
import type { Report } from './report.js'

const LISTED_FAULTS = 100
const DELIMITERS: Readonly<Record<string, string>> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs', '|': 'bars' }

interface ImportProps {
  readonly grant: Grant
  readonly fields: readonly Field[]
  readonly chosen?: Answers
  /** The file, to be sent back with the next step. */
  readonly carried?: string | undefined
  readonly report?: Report
  /** Why the file could not be read at all. */
  readonly problem?: string
}

export function ImportPage({ grant, fields, chosen = {}, carried, report, problem }: ImportProps): JSX.Element {
  const { resource } = grant
  const action = `${resource.url}/import`
  const isReady = report?.faults.length === 0
  const asked = (Object.keys(QUESTIONS) as Question[]).filter(
    (name) =>
      chosen[name] ||
      report?.faults.some(({ question }) => question === name) ||
      (name === 'encoding' && carried && !report?.sheet.encoding.startsWith('utf')),
  )
  const hidden = <input type="hidden" name="carried" value={carried} />
  return (
    <AdminPage title={`Import into ${resource.label}`} trail={[resource]}>
      {/* A frame lets Turbo show a preview, which is the reply to a POST and yet no redirect. */}
      <turbo-frame id="import">
        <div class="form-page">
          {problem && (
            <div class="callout is-danger" role="alert">
              <b>Nothing was imported.</b> {problem}
            </div>
          )}
          {report && !isReady && (
            <div class="callout is-danger" role="alert">
              <b>Nothing was imported.</b> The file has {report.isFull && 'at least '}
              {counted(report.faults.length, 'fault')}.
            </div>
          )}
          {carried && asked.length > 0 && (
            <Form action={action} class="panel mb-4">
              {hidden}
              <div class="fields">
                {asked.map((name) => (
                  <Choice name={name} answer={chosen[name]} />
                ))}
              </div>
              <div class="panel-foot">
                <button type="submit" class={isReady ? 'btn btn-plain' : 'btn btn-primary'}>
                  Preview again
                </button>
              </div>
            </Form>
          )}
          {report && !isReady && <FaultTable report={report} />}
          {report && isReady && (
            <Form action={action} class="panel mb-4" data-turbo="false">
              {hidden}
              {Object.entries(chosen).map(([name, value]) => (
                <input type="hidden" name={name} value={value} />
              ))}
              <Preview report={report} />
              <div class="panel-foot">
                <button
                  type="submit"
                  name="confirm"
                  value="1"
                  class="btn btn-primary"
                  disabled={report.counts.created + report.counts.changed === 0}
                >
                  <Icon name="check-lg" /> Import
                </button>
                <a class="btn btn-plain" href={resource.url}>
                  Cancel
                </a>
              </div>
            </Form>
          )}
          <Form action={action} upload class="panel">
            <div class="p-4">
              <label class="form-label" for="file">
                {carried ? 'Another CSV file' : 'CSV file'}
              </label>
              <input
                id="file"
                type="file"
                name="file"
                class="form-control"
                accept=".csv,.tsv,.txt,text/csv"
                required
                aria-describedby="file-help"
              />
              <p id="file-help" class="form-text mb-0">
                A row with a record’s {resource.key.map(({ name }) => name).join(' and ')} updates it, and any other row
                makes a new one. The header can have {fields.map(({ name }) => name).join(', ')}. You will see a preview
                first.
              </p>
            </div>
            <div class="panel-foot">
              <button
                type="submit"
                class={carried ? 'btn btn-plain' : 'btn btn-primary'}
                data-turbo-submits-with="Reading…"
              >
                Preview
              </button>
            </div>
          </Form>
        </div>
      </turbo-frame>
    </AdminPage>
  )
}

function Choice({ name, answer }: { name: Question; answer: string | undefined }): JSX.Element {
  const { label, answers } = QUESTIONS[name]
  return (
    <div class="field">
      <label class="form-label" for={name}>
        {label}
      </label>
      <select id={name} name={name} class="form-select">
        <option value="">{name === 'encoding' ? 'Detect it' : 'Choose…'}</option>
        {Object.entries(answers).map(([value, words]) => (
          <option value={value} selected={value === answer}>
            {words}
          </option>
        ))}
      </select>
    </div>
  )
}

function Table({
  label,
  headings,
  rows,
}: {
  label: string
  headings: readonly string[]
  rows: readonly (readonly Children[])[]
}): JSX.Element {
  return (
    <section class="scroller" tabindex={0} aria-label={label}>
      <table class="records is-wrapped">
        <thead>
          <tr>
            {headings.map((heading) => (
              <th scope="col">{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells) => (
            <tr>
              {cells.map((cell) => (
                <td>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  )
}

function FaultTable({ report: { faults } }: { report: Report }): JSX.Element {
  // The page has a control for what a program chooses by a parameter.
  const rows = faults
    .slice(0, LISTED_FAULTS)
    .map(({ row, column, message, question }) => [
      row,
      column,
      question ? message.replace(/Choose with [^"]*$/, 'Choose above.') : message,
    ])
  return (
    <div class="panel mb-4 overflow-hidden">
      <Table label="Faults" headings={['Row', 'Column', 'Fault']} rows={rows} />
      {faults.length > rows.length && <p class="panel-foot muted mb-0">These are the first {LISTED_FAULTS}.</p>}
    </div>
  )
}

function Preview({ report: { counts, sample, sheet, answers, ignored } }: { report: Report }): JSX.Element {
  const shown = (value: unknown): string => (value === null ? 'NULL' : truncate(display(value), 60))
  const rows = sample.map(({ row, outcome, changes }) => [
    row,
    <span class={outcome === 'created' ? 'tag is-yes' : 'tag'}>{outcome === 'created' ? 'New' : 'Changed'}</span>,
    changes.map(({ column, from, to }) => (
      <span class="d-inline-block me-3">
        <span class="muted">{column}</span> {outcome === 'changed' && <del>{shown(from)}</del>} <ins>{shown(to)}</ins>
      </span>
    )),
  ])
  return (
    <>
      <div class="p-4">
        <h2 class="h5">
          {counts.created.toLocaleString('en')} new, {counts.changed.toLocaleString('en')} changed,{' '}
          {counts.unchanged.toLocaleString('en')} unchanged
        </h2>
        <p class="muted mb-0">
          Nothing has been saved yet. The file was read as {QUESTIONS.encoding.answers[sheet.encoding]}, with{' '}
          {DELIMITERS[sheet.delimiter]}
          {answers.decimal === 'comma' && ' and decimal commas'}
          {answers.dateOrder && `, and the ${answers.dateOrder === 'dmy' ? 'day' : 'month'} first in dates`}.
          {ignored.length > 0 &&
            ` These are filled in for you, so the file’s values are left out: ${ignored.map(({ name }) => name).join(', ')}.`}
        </p>
      </div>
      {rows.length > 0 && <Table label="The first changes" headings={['Row', 'Record', 'Values']} rows={rows} />}
    </>
  )
}
