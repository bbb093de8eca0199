import { column, model } from 'corvel/orm'
import { z } from 'zod'

export class User extends model(
  'users',
  {
    id: column.id(),
    email: column.string().email().unique().rule(z.string().toLowerCase()),
    password: column.password().min(8),
    isAdmin: column.boolean().default(false).guarded(),
  },
  { timestamps: true },
) {}
