import { belongsTo, column, hasMany, model } from '../../dist/entries/orm.js'

import { PAGE } from './sizes.js'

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
  users: { id, email: column.string(), password: column.password() },
  plays: { id: column.id(), listener: column.string(), device: column.string(), seconds: column.integer() },
}

export class Artist extends model('artists', tables.artists) {}

export class Track extends model('tracks', tables.tracks) {
  relations() {
    return { album: belongsTo(Album, 'albumId') }
  }
}

export class User extends model('users', tables.users) {}

export class Play extends model('plays', tables.plays) {}

export class Album extends model('albums', tables.albums) {
  relations() {
    return { artist: belongsTo(Artist, 'artistId'), tracks: hasMany(Track, 'albumId') }
  }
}

export function albumPage() {
  return Album.with('artist')
    .with('tracks', (query) => query.orderBy('id'))
    .orderBy('id')
    .paginate({ perPage: PAGE })
}
