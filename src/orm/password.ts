/** Argon2id, with its library's defaults. */
export async function hashPassword(password: string): Promise<string> {
  const { hash } = await import('@node-rs/argon2')
  return hash(password)
}

/** Whether a password is the one that a `column.password()` holds the hash of. A missing or damaged hash matches none. */
export async function verifyPassword(hash: string | null, password: string): Promise<boolean> {
  const { verify } = await import('@node-rs/argon2')
  return typeof hash === 'string' && typeof password === 'string' && verify(hash, password).catch(() => false)
}
