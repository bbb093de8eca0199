import { once } from 'node:events'
import { buffer } from 'node:stream/consumers'
import PostalMime from 'postal-mime'
import { SMTPServer } from 'smtp-server'
import { onTestFinished } from 'vitest'

export const from = { name: 'The Shop', address: 'shop@example.com' }

/** A mail server on loopback, until the current test ends. */
export async function startSmtp(password = 'p@ss word') {
  const received = []
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onAuth: (given, _, done) =>
      given.password === 'p@ss word' ? done(null, { user: given.username }) : done(new Error('Wrong')),
    onRcptTo: ({ address }, _, done) => done(address.startsWith('nobody') ? new Error('No such user') : undefined),
    async onData(stream, { envelope }, done) {
      received.push({
        ...(await PostalMime.parse(await buffer(stream))),
        recipients: envelope.rcptTo.map(({ address }) => address),
      })
      done()
    },
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => new Promise((resolve) => server.close(resolve))
  onTestFinished(stop)
  return {
    received,
    stop,
    mail: { from, url: `smtp://shop:${encodeURIComponent(password)}@127.0.0.1:${server.server.address().port}` },
  }
}
