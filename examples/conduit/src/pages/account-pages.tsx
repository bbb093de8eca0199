import { Checkbox, type Children, Form, Input, type JSX, TextArea } from 'corvel'
import type { Profile } from '../reading.js'
import { Layout } from './layout.js'
import { Avatar } from './parts.js'

function Sheet({ title, children }: { title: string; children: Children }): JSX.Element {
  return (
    <Layout title={title}>
      <div class="sheet">
        <h1>{title}</h1>
        {children}
      </div>
    </Layout>
  )
}

export function SignInPage(): JSX.Element {
  return (
    <Sheet title="Sign in">
      <Form action="/login">
        <Input name="email" type="email" autocomplete="username" required />
        <Input name="password" type="password" autocomplete="current-password" required />
        <Checkbox name="remember" label="Remember me" />
        <button type="submit" class="button">
          Sign in
        </button>
      </Form>
      <p class="after-form">
        New here? <a href="/register">Make an account</a>.
      </p>
    </Sheet>
  )
}

export function RegisterPage(): JSX.Element {
  return (
    <Sheet title="Sign up">
      <Form action="/register">
        <Input name="username" required />
        <Input name="email" type="email" autocomplete="username" required />
        <Input name="password" type="password" autocomplete="new-password" hint="8 characters or more." required />
        <button type="submit" class="button">
          Sign up
        </button>
      </Form>
    </Sheet>
  )
}

export function SettingsPage({ profile, email }: { profile: Profile; email: string }): JSX.Element {
  return (
    <Sheet title="Settings">
      <Form action="/settings" method="put" upload>
        <div class="with-avatar">
          <Avatar of={profile} />
          <Input name="avatar" type="file" accept="image/*" />
        </div>
        <Input name="username" value={profile.username} required />
        <TextArea name="bio" value={profile.bio} rows={3} />
        <Input name="email" type="email" value={email} required />
        <Input
          name="password"
          type="password"
          label="New password"
          autocomplete="new-password"
          hint="Leave it blank to keep yours."
        />
        <button type="submit" class="button">
          Save
        </button>
      </Form>
      <Form action="/logout" name="sign-out" class="after-form">
        <button type="submit" class="button quiet">
          Sign out
        </button>
      </Form>
    </Sheet>
  )
}
