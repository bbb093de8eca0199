import { sql } from 'corvel/database'
import { belongsTo, belongsToMany, column, hasMany, hasManyThrough, model, setDefaultConnection } from 'corvel/orm'
import { beforeAll, describe, expect, it } from 'vitest'
import { loadChinook, namesOn } from '../support/chinook.js'
import { eachEngine, statementsOf } from '../support/engines.js'
import { chinookDir } from '../support/environment.js'

describe.skipIf(!chinookDir)('with Chinook', () => {
  eachEngine('models', (engine) => {
    const named = namesOn(engine)
    const id = (name) => column.id().from(named(name))
    const integer = (name) => column.integer().from(named(name))

    class Artist extends model(named('Artist'), { id: id('ArtistId'), name: column.string(120).from(named('Name')) }) {
      relations() {
        return { albums: hasMany(Album, 'artistId'), tracks: hasManyThrough(Track, Album, 'artistId', 'albumId') }
      }
    }
    class Album extends model(named('Album'), { id: id('AlbumId'), artistId: integer('ArtistId') }) {
      relations() {
        return { tracks: hasMany(Track, 'albumId') }
      }
    }
    class Track extends model(named('Track'), {
      id: id('TrackId'),
      albumId: integer('AlbumId'),
      price: column.decimal().from(named('UnitPrice')),
    }) {
      relations() {
        return { playlists: belongsToMany(Playlist, PlaylistTrack, 'trackId', 'playlistId') }
      }
    }
    class Playlist extends model(named('Playlist'), { id: id('PlaylistId') }) {}
    class PlaylistTrack extends model(named('PlaylistTrack'), {
      playlistId: integer('PlaylistId').primary(),
      trackId: integer('TrackId').primary(),
    }) {}
    class Invoice extends model(named('Invoice'), {
      id: id('InvoiceId'),
      total: column.decimal().from(named('Total')),
    }) {}
    class Employee extends model(named('Employee'), { id: id('EmployeeId'), bossId: integer('ReportsTo').nullable() }) {
      relations() {
        return { boss: belongsTo(Employee, 'bossId'), reports: hasMany(Employee, 'bossId') }
      }
    }

    /** Raw SQL's rows as lists. Names are written in braces. */
    const raw = async (text) =>
      (await engine.db.select(sql.raw(text.replace(/\{(\w+)\}/g, (_, name) => named(name))))).map(Object.values)
    async function counted(expected, work) {
      let result
      expect(await statementsOf(engine.db, async () => (result = await work()))).toHaveLength(expected)
      return result
    }
    beforeAll(async () => {
      await loadChinook(engine)
      setDefaultConnection(engine.db)
    })

    it('walk artist → albums → tracks → playlists in four queries, eagerly or in plain loops', async () => {
      const expected = await raw(`select a.{ArtistId}, a.{AlbumId}, t.{TrackId}, p.{PlaylistId} from {Album} a
        join {Track} t on t.{AlbumId} = a.{AlbumId} join {PlaylistTrack} p on p.{TrackId} = t.{TrackId} order by 1, 2, 3, 4`)
      const walk = async (query) => {
        const paths = []
        for (const artist of await query.orderBy('id').get()) {
          for (const album of (await artist.load('albums')).albums) {
            for (const track of (await album.load('tracks')).tracks) {
              for (const playlist of (await track.load('playlists')).playlists)
                paths.push([artist.id, album.id, track.id, playlist.id])
            }
          }
        }
        return paths
      }
      expect(expected).toHaveLength(8715)
      expect(await counted(4, () => walk(Artist.with('albums.tracks.playlists')))).toEqual(expected)
      expect(await counted(4, () => walk(Artist.query()))).toEqual(expected)
    })

    it('count and total as SQL does', async () => {
      const top = await counted(1, () => Artist.withCount('tracks').orderBy('tracksCount', 'desc').limit(3).get())
      expect(top.map((artist) => [artist.id, artist.tracksCount])).toEqual(
        await raw(
          'select a.{ArtistId}, count(*) from {Album} a join {Track} t on t.{AlbumId} = a.{AlbumId} group by 1 order by 2 desc limit 3',
        ),
      )
      expect([
        await Invoice.sum('total'),
        (await Track.findOrFail(1)).price,
        await Artist.whereDoesntHave('albums').count(),
      ]).toEqual(['2328.60', '0.99', 71])
    })

    it("give the employees' reporting tree in a query for each level", async () => {
      const edgesOf = ({ id, reports = [] }) => reports.flatMap((report) => [[report.id, id], ...edgesOf(report)])
      const head = await counted(4, () =>
        Employee.whereDoesntHave('boss').with('reports.reports.reports').firstOrFail(),
      )
      expect(edgesOf(head).sort()).toEqual(
        await raw('select {EmployeeId}, {ReportsTo} from {Employee} where {ReportsTo} is not null order by 1'),
      )
    })
  })
})
