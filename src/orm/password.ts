const BCRYPT = /^\$2[aby]\$/

/** Argon2id, with its library's defaults. */
export async function hashPassword(password: string): Promise<string> {
  const { hash } = await import('@node-rs/argon2')
  return hash(password)
}

/**
 * Whether a password is the one that a `column.password()` holds the hash of. It reads Argon2, and the bcrypt of
 * PHP apps. A missing or damaged hash matches none.
 */
export async function verifyPassword(hash: string | null, password: string): Promise<boolean> {
  if (typeof hash !== 'string' || typeof password !== 'string') return false
  const check = BCRYPT.test(hash)
    ? (await import('@node-rs/bcrypt')).verify(password, hash)
    : (await import('@node-rs/argon2')).verify(hash, password)
  return check.catch(() => false)
}

export function needsRehash(hash: string): boolean {
  return !hash.startsWith('$argon2id$')
}
