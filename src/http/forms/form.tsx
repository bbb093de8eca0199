import { createContext } from 'preact'
import type { Children, JSX } from '../../view/index.js'
import { requestInFlight } from '../request/request.js'
import { type FailedForm, flash, flashedHere } from '../session/flash.js'
import { sessionOf } from '../session/session.js'

/** What a field knows of the form that it is in. */
export interface FormState {
  readonly name: string | undefined
  /** Present when this very form has just failed. */
  readonly failed: FailedForm | undefined
  /** How many fields of each list, such as `phones[]`, have been rendered. */
  readonly counts?: Map<string, number>
}

export const FormContext = createContext<FormState>({ name: undefined, failed: undefined })

export type FormProps = Omit<JSX.IntrinsicElements['form'], 'method' | 'name' | 'action' | 'children'> & {
  readonly action?: string
  /** Default `post`. */
  readonly method?: 'get' | 'post' | 'put' | 'patch' | 'delete'
  /** Give each form on a page its own, so that only the one that failed shows errors. */
  readonly name?: string
  /** It has a file field. */
  readonly upload?: boolean
  readonly children?: Children
}

/** A form with its CSRF token and its method. When it has just failed, it starts with a list of the faults. */
export function Form({ method = 'post', name, upload, children, ...attributes }: FormProps): JSX.Element {
  const verb = method.toLowerCase()
  const form = flashedHere()?.form
  const failed = verb !== 'get' && form?.name === name ? form : undefined
  // The token of this site's session is no business of another's.
  const target = URL.parse(attributes.action ?? '', 'relative://site')
  const isOwn =
    verb !== 'get' &&
    (target?.href.startsWith('relative://site') || requestInFlight().isOwnOrigin(target?.origin ?? ''))
  return (
    <form
      {...attributes}
      method={verb === 'get' ? 'get' : 'post'}
      enctype={upload ? 'multipart/form-data' : attributes.enctype}
    >
      {isOwn && <input type="hidden" name="_token" value={sessionOf(requestInFlight()).csrfToken()} />}
      {isOwn && verb !== 'post' && <input type="hidden" name="_method" value={verb.toUpperCase()} />}
      {isOwn && name && <input type="hidden" name="_form" value={name} />}
      {failed && <Summary failed={failed} />}
      <FormContext.Provider value={{ name, failed, counts: new Map() }}>{children}</FormContext.Provider>
    </form>
  )
}

function Summary({ failed }: { failed: FailedForm }): JSX.Element {
  const messages = [...new Set(Object.values(failed.errors).flat())]
  return (
    // After a failed submission, the faults are what a screen reader should read first
    <div class="alert alert-danger" role="alert" tabindex={-1} autofocus>
      <ul class="mb-0">
        {messages.map((message) => (
          <li>{message}</li>
        ))}
      </ul>
    </div>
  )
}

const KINDS = { success: 'success', info: 'info', warning: 'warning', error: 'danger' }

/** Shows what was flashed as `success`, `info`, `warning` or `error`. */
export function Flash(): JSX.Element[] {
  return Object.entries(KINDS).flatMap(([key, colour]) => {
    const message = flash<unknown>(key)
    if (typeof message !== 'string') return []
    return (
      <div class={`alert alert-${colour}`} role={key === 'error' ? 'alert' : 'status'}>
        {message}
      </div>
    )
  })
}
