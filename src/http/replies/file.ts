import type { IncomingMessage } from 'node:http'
import { basename, dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { HttpError } from '../errors/http-error.js'
import type { HttpRequest } from '../request/request.js'
import type { Outgoing } from './outgoing.js'
import { Reply } from './reply.js'

export interface FileOptions {
  /** The folder that the path is inside, and cannot leave. Give it whenever the path comes from a request. */
  readonly root?: string | URL
  /** How long a client may keep the file without asking again. Default 0. */
  readonly maxAgeSeconds?: number
}

/** A file on disk, with its type, `ETag` and ranges. */
export class FileReply extends Reply {
  readonly root: string
  readonly path: string
  readonly maxAgeSeconds: number

  constructor(root: string, path: string, maxAgeSeconds: number) {
    super()
    this.root = root
    this.path = path
    this.maxAgeSeconds = maxAgeSeconds
  }

  protected async content({ incoming }: HttpRequest): Promise<Outgoing> {
    const { send } = await import('@fastify/send')
    const path = `/${this.path.split('/').map(encodeURIComponent).join('/')}`
    const sent = await send(incoming as IncomingMessage, path, {
      root: this.root,
      index: false,
      dotfiles: 'ignore',
      maxAge: this.maxAgeSeconds * 1000,
    })
    const { statusCode, type, headers, stream } = sent
    if (type === 'file') {
      const named = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), String(value)])
      return {
        status: statusCode === 200 ? (this.status ?? 200) : statusCode,
        headers: Object.fromEntries(named),
        body: stream,
      }
    }
    if (statusCode === 416)
      throw new HttpError(416, undefined, { headers: { 'content-range': String(headers['Content-Range']) } })
    if (statusCode === 412 || statusCode >= 500) throw new HttpError(statusCode, undefined, { cause: sent.metadata })
    throw new HttpError(404, 'There is no such file.')
  }
}

/** A missing file, a hidden one, a folder and a path that leaves `root` are all 404. */
export function file(path: string | URL, { root, maxAgeSeconds = 0 }: FileOptions = {}): FileReply {
  if (root !== undefined) return new FileReply(pathOf(root), String(path), maxAgeSeconds)
  return new FileReply(dirname(pathOf(path)), basename(pathOf(path)), maxAgeSeconds)
}

function pathOf(place: string | URL): string {
  return place instanceof URL ? fileURLToPath(place) : resolve(place)
}
