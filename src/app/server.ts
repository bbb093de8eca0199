import { once } from 'node:events'
import { createServer, type RequestListener, type Server, type ServerResponse } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import { CorvelError, codeOf, detached, messageOf } from '../support/index.js'

// Longer than the 60 seconds after which common load balancers drop an idle connection, so that they close it first.
const KEEP_ALIVE_MS = 72_000
// Node's own five minutes would cut a large upload on a slow line. One that stalls is refused much sooner.
const REQUEST_MS = 3_600_000
const SWEEP_MS = 25
const FIRST_BYTE_MS = 1000

export interface ListenOptions {
  /** Default 3000. With 0, any free port. */
  readonly port?: number | string
  /** Default 127.0.0.1, which only this machine can reach. */
  readonly host?: string
  /** Closes the app on SIGINT and SIGTERM. */
  readonly closeOnSignals?: boolean
  /** Whether this process also runs jobs and scheduled tasks. Default `true`. */
  readonly work?: boolean
}

export interface ServerAddress {
  readonly url: string
  readonly port: number
}

/** One listening socket. */
export class AppServer {
  readonly #server: Server
  readonly #sockets = new Set<Socket>()

  constructor(listener: RequestListener) {
    const options = { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: REQUEST_MS }
    this.#server = createServer(options, (incoming, response: ServerResponse) => {
      if (!this.#server.listening) response.shouldKeepAlive = false
      listener(incoming, response)
    })
    this.#server.on('connection', (socket) =>
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket))),
    )
  }

  async listen({ port = 3000, host = '127.0.0.1' }: ListenOptions): Promise<ServerAddress> {
    if (!/^\d{1,5}$/.test(String(port)) || Number(port) > 65_535) {
      throw new CorvelError('E_LISTEN', `"${port}" is not a port. Use a number from 0 to 65535.`)
    }
    try {
      // Requests must not inherit the scope or the transaction of whoever started the server.
      await once(
        detached(() => this.#server.listen(Number(port), host)),
        'listening',
      )
    } catch (cause) {
      const message =
        codeOf(cause) === 'EADDRINUSE'
          ? `Port ${port} on ${host} is in use. Choose another.`
          : `Cannot listen on ${host}:${port}: ${messageOf(cause)}`
      throw new CorvelError('E_LISTEN', message, { cause })
    }
    const bound = (this.#server.address() as AddressInfo).port
    const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host.includes(':') ? `[${host}]` : host
    return { url: `http://${name}:${bound}`, port: bound }
  }

  /** Stops accepting, and waits for the requests under way. After `timeoutMs` their connections are cut. */
  async close(timeoutMs: number): Promise<void> {
    const server = this.#server
    if (!server.listening) return
    // A connection that is busy now becomes idle when its reply ends, and Node would then keep it open.
    const sweeper = setInterval(() => server.closeIdleConnections(), SWEEP_MS)
    // Browsers open connections ahead of need, and Node does not count those as idle.
    const grace = setTimeout(() => {
      for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy()
    }, FIRST_BYTE_MS)
    const deadline = setTimeout(() => server.closeAllConnections(), timeoutMs)
    await new Promise((resolve) => server.close(resolve))
    clearInterval(sweeper)
    clearTimeout(grace)
    clearTimeout(deadline)
  }
}
