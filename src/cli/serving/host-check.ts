import { isIP } from 'node:net'
import { HttpError, type Middleware } from '../../http/index.js'

/**
 * Another site can point its own name at this machine, and a browser then sends that name as the host.
 * No site can do so with an IP address or with `localhost`, so those need no listing.
 */
export function answeringAs(names: readonly string[]): Middleware {
  const known = new Set(['localhost', ...names.map((name) => name.trim().toLowerCase()).filter(Boolean)])
  return ({ request }, next) => {
    const name = (request.header('host') ?? '').replace(/:\d+$/, '').toLowerCase()
    if (known.has(name) || isIP(name.replace(/^\[(.*)\]$/, '$1'))) return next()
    throw new HttpError(403, 'This admin does not answer to that host name. Start it with --allow-host to add one.')
  }
}
