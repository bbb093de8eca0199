import { redirect, route, view } from 'corvel'
import { z } from 'zod'
import { auth } from '../auth.js'
import { SignInPage } from '../pages/sign-in.js'

const SignIn = z.object({ email: z.string(), password: z.string(), remember: z.boolean().optional() })

export const signIn = [
  route.get('/login', () => view(SignInPage)).use(auth.guest()),

  route.post('/login', { body: SignIn }, async ({ body }) => {
    await auth.attempt(body)
    return auth.intended('/')
  }),

  route.post('/logout', async () => {
    await auth.signOut()
    return redirect('/')
  }),
]
