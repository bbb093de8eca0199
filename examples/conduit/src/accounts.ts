import { randomUUID } from 'node:crypto'
import { CorvelError, Options, Storage, ValidationError } from 'corvel'
import { image } from 'corvel/images'
import type { z } from 'zod'
import { User } from './models/index.js'
import { siteOptions } from './options.js'

const AVATAR_PIXELS = 256

export const NewUser = User.createSchema.pick({ username: true, email: true, password: true })

export async function register(values: z.output<typeof NewUser>): Promise<User> {
  if (!(await Options.get(siteOptions.isOpen)))
    throw new ValidationError({ username: 'This site is not taking new writers.' })
  return User.create(values)
}

/** Stores a picture, cut square and small, and gives its name. */
export async function storeAvatar(picture: File | Buffer): Promise<string> {
  const bytes = await image(picture)
    .thumbnail(AVATAR_PIXELS)
    .convert('webp')
    .toBuffer()
    .catch((error) => {
      throw error instanceof CorvelError && error.status < 500 ? new ValidationError({ avatar: error.message }) : error
    })
  const name = `avatars/${randomUUID()}.webp`
  await Storage.put(name, bytes)
  return name
}
