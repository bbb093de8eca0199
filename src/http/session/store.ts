/** A session as it is kept. Each value is JSON text. One that has `ended` stays so until it expires. */
export interface StoredSession {
  readonly values: ReadonlyMap<string, string>
  readonly expires: number
  readonly ended: boolean
}

/** Values to set, and with `null` to remove. */
export type SessionChanges = ReadonlyMap<string, string | null>

/** Where sessions are kept. An id here is a digest of the one in the cookie. Times are milliseconds since 1970. */
export abstract class SessionStore {
  /** Gives nothing for a session that was never written, or has expired. */
  abstract read(id: string): Promise<StoredSession | undefined>

  /** Applies the changes to what is there, in one step, so that two requests lose nothing of each other's. An ended session stays ended. */
  abstract write(id: string, changes: SessionChanges, expires: number): Promise<void>

  /** Drops the values, and keeps a mark, so that a request which is still under way cannot bring them back. */
  abstract end(id: string, expires: number): Promise<void>
}

export function merged(values: Iterable<[string, string]>, changes: SessionChanges): Map<string, string> {
  return new Map([...new Map([...values, ...changes])].filter((entry): entry is [string, string] => entry[1] !== null))
}
