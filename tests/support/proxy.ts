import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

/**
 * Stands between a test and a server, so that the test can cut the connections. It listens on a free port, or on
 * `path`. `greet` can take over the start of a conversation, and gives the socket to carry on with.
 */
export async function startProxy(target, { path, greet = (client) => client } = {}) {
  const { hostname, port } = new URL(target)
  const sockets = new Set()
  const track = (socket) =>
    sockets.add(socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket))) && socket
  let [isDown, isSilent] = [false, false]
  const server = createServer(async (raw) => {
    if (isDown) return raw.destroy()
    const upstream = track(connect(Number(port), hostname))
    track(raw).on('close', () => upstream.destroy())
    const client = track(await greet(raw, upstream))
    if (isSilent) for (const socket of [client, upstream]) socket.cork()
    client.pipe(upstream).pipe(client)
  })
  const cut = () => {
    for (const socket of sockets) socket.destroy()
  }
  onTestFinished(() => {
    cut()
    server.close()
  })
  await once(path ? server.listen(path) : server.listen(0, '127.0.0.1'), 'listening')
  return {
    url: path ? target : Object.assign(new URL(target), { hostname: '127.0.0.1', port: server.address().port }).href,
    cut,
    /** While it is silent, connections stay open, and carry nothing. */
    setSilent(silent) {
      isSilent = silent
      for (const socket of sockets) socket[isSilent ? 'cork' : 'uncork']()
    },
    setDown(down) {
      isDown = down
      if (down) cut()
    },
  }
}
