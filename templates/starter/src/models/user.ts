import { column, model } from 'corvel/orm'

export class User extends model(
  'users',
  {
    id: column.id(),
    email: column.string().email().unique(),
    password: column.password().min(8),
    isAdmin: column.boolean().default(false).guarded(),
  },
  { timestamps: true },
) {}
