import { HttpError, type Reply, type Routes, route, stream } from '../../http/index.js'
import { image } from '../../services/images/index.js'
import { Storage } from '../../services/storage/index.js'
import { CorvelError, isPlainObject } from '../../support/index.js'
import { grantFor } from '../access/access.js'
import { rowFor } from '../records/find.js'
import { namesIn, storeUpload } from './uploads.js'

const THUMBNAIL = { width: 480, height: 480 }

export const fileRoutes: Routes = [
  route.get('/data/:table/rows/:key/file', async (context) => {
    const row = await rowFor(context)
    const { searchParams } = context.request
    const field = row.grant.field(searchParams.get('column') ?? '')
    const value = field?.isFile ? row.get(field) : null
    // SQLite lets a binary column hold text, and that is no name of a file.
    const source = Buffer.isBuffer(value)
      ? value
      : namesIn(field?.type === 'binary' ? null : value)[Number(searchParams.get('index'))]
    if (!field || source === undefined || (typeof source === 'string' && !(await Storage.has(source).catch(ifNoName))))
      throw new HttpError(404, 'There is no such file.')
    const name = typeof source === 'string' ? source.replace(/.*\//, '') : field.name
    if (typeof source === 'string' && field.input !== 'image')
      return stream(await Storage.stream(source)).download(name)
    const bytes = typeof source === 'string' ? await Storage.get(source) : source
    return (await asImage(bytes, searchParams.has('small'))) ?? stream([bytes]).download(name)
  }),

  route.post('/data/:table/uploads', async (context) => {
    const grant = grantFor(context)
    const field = grant.resource.named(context.request.searchParams.get('column') ?? '')
    if (
      !field?.isFile ||
      field.type === 'binary' ||
      !grant.canEdit(field) ||
      !(grant.can('create') || grant.can('update'))
    )
      throw new HttpError(403, 'You may not upload to that column.')
    return { name: await storeUpload(grant.resource, field, isPlainObject(context.body) && context.body.file) }
  }),
]

/** Only what decodes as a picture is shown in the browser. Anything else is a download, so it cannot run as a page. */
async function asImage(bytes: Buffer, isSmall: boolean): Promise<Reply | undefined> {
  try {
    const picture = image(bytes)
    if (isSmall) return stream([await picture.resize(THUMBNAIL).convert('webp').toBuffer()], 'image/webp')
    return stream([bytes], `image/${(await picture.info()).format}`)
  } catch (error) {
    if (error instanceof CorvelError && error.status < 500) return undefined
    throw error
  }
}

/** The column may hold text that could be no file's name. */
function ifNoName(error: unknown): false {
  if (error instanceof CorvelError && error.code === 'E_INVALID_FILE_NAME') return false
  throw error
}
