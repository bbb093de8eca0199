import { once } from 'node:events'
import { createServer } from 'node:tls'
import { generate } from 'selfsigned'
import { startProxy } from '../support/proxy.js'

const CLIENT_SSL = 0x800

async function readExactly(socket, size) {
  for (;;) {
    const bytes = socket.read(size)
    if (bytes) return bytes
    await once(socket, 'readable')
  }
}

async function readPacket(socket) {
  const header = await readExactly(socket, 4)
  return Buffer.concat([header, await readExactly(socket, header.readUIntLE(0, 3))])
}

/** Each protocol's way into TLS. `secure` makes the handshake. */
const greetings = {
  async postgres(client, _upstream, secure) {
    await readExactly(client, 8)
    client.write('S')
    return secure()
  },
  async mysql(client, upstream, secure) {
    const hello = await readPacket(upstream)
    const flagsAt = hello.indexOf(0, 5) + 14
    hello.writeUInt16LE(hello.readUInt16LE(flagsAt) | CLIENT_SSL, flagsAt)
    client.write(hello)
    await readPacket(client)
    const secured = await secure()
    // The request for TLS took a sequence number that the server never saw.
    const login = await readPacket(secured)
    login.writeUInt32LE((login.readUInt32LE(4) & ~CLIENT_SSL) >>> 0, 4)
    login[3]--
    upstream.write(login)
    const reply = await readPacket(upstream)
    reply[3]++
    secured.write(reply)
    return secured
  },
}

/** Puts TLS in front of a server that has none, with a certificate for `localhost` that is made for the occasion. */
export async function startTlsFront({ name, url }) {
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'localhost' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: 'localhost' }] }],
  })
  const secureOver = (client) => () =>
    new Promise((resolve) => createServer({ cert, key }, resolve).emit('connection', client))
  const proxy = await startProxy(url, {
    greet: (client, upstream) => greetings[name](client, upstream, secureOver(client)),
  })
  return { url: proxy.url, certificate: cert }
}
