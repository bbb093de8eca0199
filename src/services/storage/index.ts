import { openAsBlob } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Provider } from '../../container/index.js'
import { file, HttpError, type Reply, Router, route, signed, stream } from '../../http/index.js'
import { CorvelError } from '../../support/index.js'
import { kindOfContent } from './content.js'
import { bytesOf, localDisk, memoryDisk } from './disk.js'
import { s3Disk } from './s3-disk.js'
import { FILE_ROUTE, FileStorage, Storage } from './storage.js'

export { FileStorage, Storage, type UploadOptions } from './storage.js'

/** `place` is a folder, or an `s3://` URL. */
export function storageProvider(place = 'storage/files'): Provider {
  const url = /^\w+:\/\//.test(place) ? URL.parse(place) : undefined
  if (url !== undefined && url?.protocol !== 's3:' && url?.protocol !== 'file:') {
    throw new CorvelError(
      'E_INVALID_CONFIG',
      'storage is a folder, or a URL such as s3://key:secret@bucket?region=eu-west-1, with special characters percent-encoded.',
    )
  }
  const root = url?.protocol === 's3:' ? undefined : url ? fileURLToPath(url) : resolve(place)
  const serve = route.get('/corvel/files/*name', ({ params }) => serveFile(params.name))
  return {
    register: (container) =>
      void container.singleton(
        FileStorage,
        () => new FileStorage(root === undefined ? s3Disk(url as URL) : localDisk(root)),
      ),
    boot: (container) => container.make(Router).add([serve.name(FILE_ROUTE).use(signed())]),
  }
}

/** Files in memory. For `swap(Storage, …)`. */
export function fakeStorage(): FileStorage {
  return new FileStorage(memoryDisk())
}

/** The file comes from the app's own origin, so it must never run as a page. */
async function serveFile(name: string): Promise<Reply> {
  if (!(await Storage.has(name))) throw new HttpError(404, 'There is no such file.')
  const root = Storage.folder
  const content = root ? await openAsBlob(resolve(root, name)) : new Blob([new Uint8Array(await Storage.get(name))])
  const { type } = await kindOfContent(content)
  const headers = {
    'content-type': type === 'text/plain' ? 'text/plain; charset=utf-8' : type,
    'cache-control': 'private, no-cache',
    'x-content-type-options': 'nosniff',
  }
  return (root ? file(name, { root }) : stream(bytesOf(content))).withHeaders(headers)
}
