import { test } from 'node:test'
import { User } from '../src/models/user.js'
import { asGuest, asUser } from './app.js'

const form = { email: 'admin@example.com', password: 'a long secret' }

test('an admin signs in, and reaches the back office', () =>
  asGuest(async (client) => {
    await User.forceCreate({ ...form, isAdmin: true })
    const refused = await client.post('/login', { form: { ...form, password: 'wrong' } })
    refused.assertInvalid('email')

    await client.post('/login', { form })
    const page = await client.get('/admin')
    page.assertStatus(200).assertSee('Dashboard')
  }))

test('any other user is kept out of it', () =>
  asUser(async (client) => {
    const page = await client.get('/admin')
    page.assertStatus(403)
  }))
