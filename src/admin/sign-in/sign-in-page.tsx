import type { JSX } from '../../view/index.js'
import { Document, Logo } from '../views/document.js'

export function SignInPage({
  title,
  action,
  isRefused,
}: {
  title: string
  action: string
  isRefused: boolean
}): JSX.Element {
  return (
    <Document title={`Sign in · ${title}`}>
      <main class="sign-in">
        <form method="post" action={action} class="card shadow-sm">
          <div class="card-body p-4">
            <h1 class="h4 d-flex align-items-center gap-2 mb-3">
              <Logo /> {title}
            </h1>
            <label class="form-label" for="token">
              Token
            </label>
            <input
              id="token"
              name="token"
              type="password"
              required
              autocomplete="off"
              class={isRefused ? 'form-control is-invalid' : 'form-control'}
              aria-describedby="token-help"
              aria-invalid={isRefused}
            />
            <p id="token-help" class={isRefused ? 'invalid-feedback' : 'form-text'}>
              {isRefused && 'That token is not right. '}Open the link that <code>corvel admin</code> printed, or paste
              the token from it.
            </p>
            <button type="submit" class="btn btn-primary w-100">
              Sign in
            </button>
          </div>
        </form>
      </main>
    </Document>
  )
}
