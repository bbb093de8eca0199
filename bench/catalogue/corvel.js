import { belongsTo, column, hasMany, model } from '../../dist/entries/orm.js'

const id = column.integer().primary()

export const tables = {
  artists: { id, name: column.string() },
  albums: { id, title: column.string(), artistId: column.integer().references('artists').index() },
  tracks: {
    id,
    name: column.string(),
    albumId: column.integer().references('albums').index(),
    composer: column.string().nullable(),
    milliseconds: column.integer(),
    bytes: column.integer(),
  },
  plays: { id: column.id(), listener: column.string(), device: column.string(), seconds: column.integer() },
}

export class Artist extends model('artists', tables.artists) {}

export class Track extends model('tracks', tables.tracks) {}

export class Play extends model('plays', tables.plays) {}

export class Album extends model('albums', tables.albums) {
  relations() {
    return { artist: belongsTo(Artist, 'artistId'), tracks: hasMany(Track, 'albumId') }
  }
}
