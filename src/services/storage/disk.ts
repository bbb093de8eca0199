import { createReadStream, createWriteStream } from 'node:fs'
import { mkdir, realpath, rename, rm, stat } from 'node:fs/promises'
import { dirname, join, resolve, sep } from 'node:path'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import type { ReadableStream } from 'node:stream/web'
import { asDiskError, CorvelError, codeOf, randomToken } from '../../support/index.js'

/** Where files are kept. Names have been checked by the time that they get here. */
export interface Disk {
  /** Only of a disk on this machine. */
  readonly folder?: string
  put(name: string, content: Blob): Promise<void>
  /** Gives nothing if there is no such file. */
  read(name: string): Promise<Readable | undefined>
  has(name: string): Promise<boolean>
  delete(name: string): Promise<void>
  /** Absent where the app must serve the file itself. */
  temporaryUrl?(name: string, seconds: number): Promise<string>
}

export function invalidName(reason: string): CorvelError {
  return new CorvelError('E_INVALID_FILE_NAME', `This is not a name for a stored file: ${reason}.`, { status: 400 })
}

export function bytesOf(content: Blob): Readable {
  return Readable.fromWeb(content.stream() as ReadableStream)
}

export function localDisk(folder: string): Disk {
  const root = resolve(folder)
  /** A link inside the folder could lead out of it. */
  const inside = async (path: string): Promise<string> => {
    const real = await realpath(path).catch(ifMissing)
    if (real === undefined) return path === root ? path : inside(dirname(path)).then(() => path)
    if (`${real}${sep}`.startsWith(`${await realpath(root)}${sep}`)) return path
    throw invalidName('it leads out of the disk')
  }
  const has = async (name: string): Promise<boolean> =>
    (await stat(await inside(join(root, name))).catch(ifMissing))?.isFile() === true
  return {
    folder: root,
    has,
    read: async (name) => ((await has(name)) ? createReadStream(join(root, name)) : undefined),
    delete: async (name) => ((await has(name)) ? rm(join(root, name), { force: true }) : undefined),
    async put(name, content) {
      const path = await inside(join(root, name))
      // A reader sees the old file or the new one, and never half of one.
      const partial = join(dirname(path), `.${randomToken()}`)
      await mkdir(dirname(path), { recursive: true }).catch(asClash)
      try {
        await pipeline(bytesOf(content), createWriteStream(partial))
        await rename(partial, path).catch(asClash)
      } catch (error) {
        throw asDiskError(error)
      } finally {
        await rm(partial, { force: true })
      }
    },
  }
}

export function memoryDisk(): Disk {
  const files = new Map<string, Buffer>()
  return {
    put: async (name, content) => void files.set(name, await buffer(bytesOf(content))),
    read: async (name) => (files.has(name) ? Readable.from([files.get(name)], { objectMode: false }) : undefined),
    has: async (name) => files.has(name),
    delete: async (name) => void files.delete(name),
  }
}

function asClash(error: unknown): never {
  const isClash = ['EEXIST', 'ENOTDIR', 'EISDIR'].includes(codeOf(error) ?? '')
  throw isClash ? invalidName('on a local disk, one name cannot be both a file and a folder') : error
}

function ifMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') throw error
}
