import { Checkbox, Form, Input } from 'corvel'
import { Layout } from './layout.js'

export function SignInPage() {
  return (
    <Layout title="Sign in">
      <Form action="/login" class="col-md-7">
        <Input name="email" type="email" autocomplete="username" required />
        <Input name="password" type="password" autocomplete="current-password" required />
        <Checkbox name="remember" label="Remember me" />
        <button type="submit" class="btn btn-primary">
          Sign in
        </button>
      </Form>
    </Layout>
  )
}
