import { randomUUID } from 'node:crypto'
import type { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { facade, inject } from '../../container/index.js'
import { Settings, signedUrl } from '../../http/index.js'
import { CorvelError, listOf, sentenceCase } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import { kindOfContent } from './content.js'
import { type Disk, invalidName } from './disk.js'

export const FILE_ROUTE = 'corvel.file'
// The most that S3 allows.
const MAX_LINK_SECONDS = 604_800

export interface UploadOptions {
  /** The media types to take, as `image/png` or `image/*`. */
  readonly accept: readonly string[]
  readonly folder?: string
  /** The field that a refusal is reported on. Default `file`. */
  readonly field?: string
}

/** Files by name, such as `avatars/1.png`. A name cannot leave its disk. */
export class FileStorage {
  readonly #disk: Disk

  /** @private The app makes it. */
  constructor(disk: Disk) {
    this.#disk = disk
  }

  /** Where the files are, if they are on this machine. */
  get folder(): string | undefined {
    return this.#disk.folder
  }

  /** Writes a file, in place of any of that name. A `Blob` or a `File` is streamed. */
  async put(name: string, content: string | Uint8Array | Blob): Promise<void> {
    if (typeof content !== 'string' && !(content instanceof Uint8Array) && !(content instanceof Blob)) {
      throw new CorvelError('E_INVALID_VALUE', "A file's content is a string, a Buffer or a Blob.")
    }
    const blob = new Blob([content as Blob])
    await this.#disk.put(checked(name), new Blob([blob], { type: (await kindOfContent(blob)).type }))
  }

  /**
   * Stores an upload under a new random name, with the extension of what it really is. Its own name and type count for nothing.
   *
   * @throws {ValidationError} when its content is not of an accepted type.
   */
  async putUpload(
    file: unknown,
    { accept, folder, field = 'file' }: UploadOptions,
  ): Promise<{ name: string; type: string; size: number }> {
    if (!(file instanceof Blob)) throw new ValidationError({ [field]: `${sentenceCase(field)} must be a file.` })
    const { type, extension } = await kindOfContent(file)
    if (
      !accept.some((pattern) => (pattern.endsWith('/*') ? type.startsWith(pattern.slice(0, -1)) : type === pattern))
    ) {
      throw new ValidationError({ [field]: `${sentenceCase(field)} must be of the type ${listOf(accept, 'or')}.` })
    }
    const name = checked(`${folder ? `${folder}/` : ''}${randomUUID()}.${extension}`)
    await this.#disk.put(name, new Blob([file], { type }))
    return { name, type, size: file.size }
  }

  /** @throws `E_FILE_NOT_FOUND`, a 404. */
  async get(name: string): Promise<Buffer> {
    return buffer(await this.stream(name))
  }

  async stream(name: string): Promise<Readable> {
    const content = await this.#disk.read(checked(name))
    if (content) return content
    throw new CorvelError('E_FILE_NOT_FOUND', 'There is no such file.', { status: 404 })
  }

  async has(name: string): Promise<boolean> {
    return this.#disk.has(checked(name))
  }

  async delete(name: string): Promise<void> {
    await this.#disk.delete(checked(name))
  }

  /** A link that anyone can read the file by, until it expires. */
  async temporaryUrl(
    name: string,
    { expiresInSeconds = 300 }: { readonly expiresInSeconds?: number } = {},
  ): Promise<string> {
    if (!(Number.isInteger(expiresInSeconds) && expiresInSeconds > 0 && expiresInSeconds <= MAX_LINK_SECONDS))
      throw new CorvelError(
        'E_INVALID_VALUE',
        `expiresInSeconds is a whole number from 1 to ${MAX_LINK_SECONDS}, a week.`,
      )
    return (
      this.#disk.temporaryUrl?.(checked(name), expiresInSeconds) ??
      signedUrl(FILE_ROUTE, { name: checked(name) }, { expiresInSeconds, absolute: inject(Settings).url !== undefined })
    )
  }
}

/** The current app's files. */
export const Storage: FileStorage = facade(FileStorage)

function checked(name: unknown): string {
  if (typeof name !== 'string' || Buffer.byteLength(name) > 900)
    throw invalidName('it must be text of at most 900 bytes')
  if (/[\\:\p{Cc}\p{Surrogate}]/u.test(name)) throw invalidName('it has a backslash, a colon or a control character')
  if (name.split('/').some((part) => part === '' || part.startsWith('.') || Buffer.byteLength(part) > 255)) {
    throw invalidName('a part of it is empty, too long, or starts with a dot')
  }
  return name
}
