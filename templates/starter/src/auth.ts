import { createAuth } from 'corvel'
import { User } from './models/user.js'

export const auth = createAuth(User)
