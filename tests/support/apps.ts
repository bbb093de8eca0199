import { connect } from 'node:net'
import { createApp, Logger } from 'corvel'
import { onTestFinished } from 'vitest'

export const key = 'a key for tests, thirty-two characters or more'

/** An app with no server, closed when the current test ends. Its log goes to `logs`. */
export async function boot(config) {
  const app = createApp({ key, ...config })
  const logs = []
  class Recorder extends Logger {
    write(level, message, details) {
      logs.push({ level, message, ...details })
    }
  }
  app.container.singleton(Logger, Recorder)
  onTestFinished(() => app.close())
  await app.boot()
  return Object.assign(app, { logs })
}

/** The same, served on a free port. */
export async function serve(config) {
  const app = await boot(config)
  const { url, port } = await app.listen({ port: 0 })
  const request = (path, init) => fetch(url + path, { redirect: 'manual', ...init })
  return { app, url, port, logs: app.logs, request, visitor: () => visitorOf(request) }
}

/** Makes requests as one browser does: with its cookies, and from this site. `form` is a body of fields. */
function visitorOf(request) {
  const cookies = new Map()
  const visit = async (path, { form, headers, ...init } = {}) => {
    const cookie = Array.from(cookies, (pair) => pair.join('=')).join('; ')
    const reply = await request(path, {
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
      ...init,
      headers: { ...asBrowser.headers, 'sec-fetch-site': 'same-origin', cookie, ...headers },
    })
    for (const header of reply.headers.getSetCookie()) {
      const [, name, value] = /^(.*?)=(.*?);/.exec(header)
      if (value) cookies.set(name, value)
      else cookies.delete(name)
    }
    return reply
  }
  return Object.assign(visit, { cookies, text: async (...given) => (await visit(...given)).text() })
}

export const postJson = (body, method = 'POST') => ({
  method,
  body: JSON.stringify(body),
  headers: { ...asJson.headers, 'content-type': 'application/json' },
})

export const asJson = { headers: { accept: 'application/json' } }
export const asBrowser = { headers: { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' } }

/** Sends a request that `fetch` would tidy up or refuse, and gives the reply's text. */
export async function rawRequest(port, line, headers = { host: 'localhost' }) {
  const socket = connect(port, '127.0.0.1')
  const lines = Object.entries({ ...headers, connection: 'close' }).map(([name, value]) => `${name}: ${value}\r\n`)
  socket.write(`${line} HTTP/1.1\r\n${lines.join('')}\r\n`)
  return (await socket.toArray()).join('')
}
