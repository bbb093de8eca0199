import { Form } from '../../http/index.js'
import type { JSX } from '../../view/index.js'
import type { Grant } from '../access/grant.js'
import { type Consequence, isObstacle } from '../deleting/consequences.js'
import { movesToTrash, summaryOf } from '../deleting/delete.js'
import { withQuery } from '../paths.js'
import type { Row } from '../records/row.js'
import { DialogPage } from '../shell/admin-page.js'
import type { Action } from './action.js'

const LISTED = 8

const HEADINGS: Readonly<Record<Consequence['effect'], string>> = {
  blocks: 'These depend on it. Delete or move them first:',
  forbidden: 'These would be deleted or changed with it, which you may not do:',
  deleted: 'These will be deleted too:',
  unknown: 'These are in another schema, and may be deleted or changed too:',
  cleared: 'These will lose their link to it:',
}

interface Question {
  readonly grant: Grant
  readonly action: Action
  readonly rows: readonly Row[]
  readonly subject: string
  readonly back: string | undefined
}

export function QuestionPage({
  question,
  consequences,
}: {
  question: Question
  consequences: readonly Consequence[]
}): JSX.Element {
  const { grant, action, rows, subject, back } = question
  const { resource } = grant
  const isBlocked = consequences.some(isObstacle)
  const shown = consequences.filter((each) => isObstacle(each) === isBlocked)
  const warning =
    action.isDangerous && (movesToTrash(grant, rows) ? 'You can restore from the trash.' : 'This cannot be undone.')
  return (
    <DialogPage
      title={
        isBlocked
          ? `${subject} cannot be deleted`
          : action.isBuiltIn
            ? `${action.label.replace(/^\w+/, (verb) => `${verb} ${subject}`)}?`
            : `${action.label}: ${subject}`
      }
      trail={[resource]}
    >
      {!isBlocked && <p>{action.question ?? (warning || 'Do you want to go on?')}</p>}
      {rows.length > 1 && (
        <p class="muted">
          {rows
            .slice(0, LISTED)
            .map(({ title }) => title)
            .join(' · ')}
          {rows.length > LISTED && ' …'}
        </p>
      )}
      {Object.entries(HEADINGS).map(([effect, heading]) => (
        <Group heading={heading} consequences={shown.filter((each) => each.effect === effect)} />
      ))}
      <Form
        action={withQuery(`${resource.url}/actions/${action.name}`, { return: back })}
        class="buttons justify-content-end"
      >
        {rows.map(({ key }) => (
          <input type="hidden" name="keys" value={key} />
        ))}
        <a class="btn btn-plain" href={back ?? resource.url} data-close>
          {isBlocked ? 'Close' : 'Cancel'}
        </a>
        {!isBlocked && (
          <button type="submit" class={action.isDangerous ? 'btn btn-danger' : 'btn btn-primary'}>
            {action.label}
          </button>
        )}
      </Form>
    </DialogPage>
  )
}

function Group({
  heading,
  consequences,
}: {
  heading: string
  consequences: readonly Consequence[]
}): JSX.Element | null {
  if (consequences.length === 0) return null
  return (
    <>
      <p class="mb-2">{heading}</p>
      <ul class="consequences">
        {consequences.map((consequence) => (
          <li>
            <b>{summaryOf(consequence)}</b>
            <div>
              {consequence.examples.map(({ title, url }, index) => [index > 0 && ', ', <a href={url}>{title}</a>])}
              {consequence.examples.length > 0 && Number(consequence.count) > consequence.examples.length && ', …'}
            </div>
          </li>
        ))}
      </ul>
    </>
  )
}
