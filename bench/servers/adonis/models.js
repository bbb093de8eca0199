import { BaseModel, belongsTo, column, hasMany } from '@adonisjs/lucid/orm'
import { PAGE } from '../../catalogue/sizes.js'

/** Applies decorators as the compiler would, since this folder has no build. */
function decorate(Model, decorators) {
  for (const [name, decorator] of Object.entries(decorators)) decorator(Model.prototype, name)
}

class Artist extends BaseModel {}
class Track extends BaseModel {}
class Album extends BaseModel {}
export class User extends BaseModel {}

const id = column({ isPrimary: true })
decorate(Artist, { id, name: column() })
decorate(Track, { id, name: column(), albumId: column(), composer: column(), milliseconds: column(), bytes: column() })
decorate(Album, {
  id,
  title: column(),
  artistId: column(),
  artist: belongsTo(() => Artist),
  tracks: hasMany(() => Track),
})
decorate(User, { id, email: column(), password: column({ serializeAs: null }) })

export function albumPage(request) {
  return Album.query()
    .preload('artist')
    .preload('tracks', (query) => query.orderBy('id'))
    .orderBy('id')
    .paginate(request.input('page', 1), PAGE)
}
