import { onEachEngine } from '../databases.js'
import { growConnections, growRoutes, growWorkers, serveAMillion } from './servers.js'
import { growRelations, growRows, streamAMillion } from './tables.js'

export async function measureGrowth() {
  await growRoutes()
  for (const measure of [growConnections, growWorkers, serveAMillion])
    await onEachEngine((_engine, url) => measure(url), ['SQLite'])
  for (const measure of [growRows, growRelations, streamAMillion]) await onEachEngine(measure)
}
