import { Checkbox, Form, Input } from '../../http/index.js'
import type { JSX } from '../../view/index.js'
import { SIGN_IN } from '../paths.js'
import { Gate } from '../shell/document.js'
import type { Theme } from '../shell/themes.js'

const submit = (
  <button type="submit" class="btn btn-primary w-100">
    Sign in
  </button>
)

export function TokenPage({ title, isRefused }: { title: string; isRefused: boolean }): JSX.Element {
  return (
    <Gate title="Sign in" site={title}>
      <form method="post" action={SIGN_IN} data-turbo="false">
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
          {isRefused && 'That token is not right. '}Open the link that <code>corvel admin</code> printed, or paste the
          token from it.
        </p>
        {submit}
      </form>
    </Gate>
  )
}

export function PasswordPage({
  title,
  theme,
  username,
  action,
}: {
  title: string
  theme: Theme | undefined
  username: string
  action: string
}): JSX.Element {
  return (
    <Gate title="Sign in" site={title} theme={theme}>
      <Form action={action} data-turbo="false">
        <Input name={username} required autocomplete="username" autocapitalize="none" />
        <Input name="password" type="password" required autocomplete="current-password" />
        <Checkbox name="remember" label="Remember me" />
        {submit}
      </Form>
    </Gate>
  )
}
