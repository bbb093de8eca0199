import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  hkdfSync,
  randomBytes,
  timingSafeEqual,
} from 'node:crypto'

const IV_BYTES = 12
const TAG_BYTES = 16

/**
 * Signs and encrypts with the app's key, and still reads what its previous keys made. Each `purpose` has its own
 * signatures, so that what was made for one cannot be passed off as another.
 */
export class Keyring {
  readonly #secrets: readonly string[]
  #derived: { signing: Buffer; encrypting: Buffer }[] | undefined

  constructor(secrets: readonly string[]) {
    this.#secrets = secrets
  }

  signature(purpose: string, text: string): string {
    return this.#signatures(purpose, text)[0] as string
  }

  isSignature(purpose: string, text: string, signature: unknown): boolean {
    return this.#signatures(purpose, text).some((own) => isSameSecret(signature, own))
  }

  /** AES-256-GCM, as base64url of the IV, the tag and the text. */
  encrypt(purpose: string, text: string): string {
    const iv = randomBytes(IV_BYTES)
    const cipher = createCipheriv('aes-256-gcm', this.#keys()[0]?.encrypting as Buffer, iv).setAAD(Buffer.from(purpose))
    const body = Buffer.concat([cipher.update(text), cipher.final()])
    return Buffer.concat([iv, cipher.getAuthTag(), body]).toString('base64url')
  }

  /** Gives nothing for text that was changed, or made with another key or purpose. */
  decrypt(purpose: string, sealed: string): string | undefined {
    const bytes = Buffer.from(sealed, 'base64url')
    for (const { encrypting } of this.#keys()) {
      try {
        const decipher = createDecipheriv('aes-256-gcm', encrypting, bytes.subarray(0, IV_BYTES), {
          authTagLength: TAG_BYTES,
        })
        decipher.setAAD(Buffer.from(purpose)).setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES))
        return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString()
      } catch {
        // It may be the next key's.
      }
    }
    return undefined
  }

  #signatures(purpose: string, text: string): string[] {
    return this.#keys().map(({ signing }) =>
      createHmac('sha256', signing).update(`${purpose}\0${text}`).digest('base64url'),
    )
  }

  #keys(): { signing: Buffer; encrypting: Buffer }[] {
    const derive = (secret: string, use: string): Buffer => Buffer.from(hkdfSync('sha256', secret, 'corvel', use, 32))
    this.#derived ??= this.#secrets.map((secret) => ({
      signing: derive(secret, 'sign'),
      encrypting: derive(secret, 'encrypt'),
    }))
    return this.#derived
  }
}

/** 256 random bits, fit for a URL or a cookie. */
export function randomToken(): string {
  return randomBytes(32).toString('base64url')
}

/** What is stored in place of a random token, so that a copy of the store lets no one in. */
export function digestOf(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}

/** Compares in a time that says nothing of where they differ. */
export function isSameSecret(offered: unknown, secret: string): boolean {
  return typeof offered === 'string' && timingSafeEqual(Buffer.from(digestOf(offered)), Buffer.from(digestOf(secret)))
}
