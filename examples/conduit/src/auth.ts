import { createAuth } from 'corvel'
import { type Article, type Comment, User } from './models/index.js'

export const auth = createAuth(User, { scheme: 'Token' })

export const policy = auth.policy({
  change: (user, written: Article | Comment) => written.authorId === user.id,
})
