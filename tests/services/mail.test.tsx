import { Mail } from 'corvel'
import { fakeMail, swap } from 'corvel/testing'
import { expect, it } from 'vitest'
import { codeOf, failureOf } from '../support/engines.js'
import { from, startSmtp } from '../support/smtp.js'
import { boot, within } from './helpers.js'

const plain = { to: 'a@example.com', subject: 'Hello', text: 'Hi' }

it('sends JSX with a text part, copies and attachments', async () => {
  const { mail, received } = await startSmtp()
  const html = (
    <p>
      Dear {'<Zoë>'}, see <a href="https://example.com/1">your order</a>.
    </p>
  )
  const attachments = [{ filename: 'é.bin', content: Buffer.from([0, 255]) }]
  await within({ mail }, () =>
    Mail.send({
      to: { name: 'Zoë, Z', address: 'z@example.com' },
      cc: ['c@example.com'],
      bcc: 'b@example.com',
      subject: 'Café ☕',
      html,
      attachments,
    }),
  )
  const [got] = received
  expect(got).toMatchObject({
    from,
    to: [{ name: 'Zoë, Z', address: 'z@example.com' }],
    subject: 'Café ☕',
    recipients: ['z@example.com', 'c@example.com', 'b@example.com'],
  })
  expect([got.bcc, got.text.trim()]).toEqual([undefined, 'Dear <Zoë>, see your order [https://example.com/1].'])
  expect(got.html).toContain('<p>Dear &lt;Zoë')
  expect(got.attachments.map(({ filename, content }) => ({ filename, content: Buffer.from(content) }))).toEqual(
    attachments,
  )
})

it('lets no text become a header or another recipient', async () => {
  const { mail, received } = await startSmtp()
  await within({ mail }, async () => {
    const more = '\r\nBcc: x@example.com'
    await Mail.send({ ...plain, to: { name: `A${more}`, address: plain.to }, subject: `Hello${more}` })
    for (const to of ['a@example.com, x@example.com', `a@example.com${more}`, '', undefined, []])
      expect(await codeOf(Mail.send({ ...plain, to }))).toBe('E_INVALID_MAIL')
    expect(await codeOf(Mail.send({ ...plain, text: undefined }))).toBe('E_INVALID_MAIL')
  })
  expect(received.map(({ recipients, subject, bcc }) => [recipients, subject, bcc])).toEqual([
    [[plain.to], 'Hello Bcc: x@example.com', undefined],
  ])
})

it('says when the server refuses, or is away, without its password', async () => {
  const [right, wrong] = [await startSmtp(), await startSmtp('secret')]
  const failure = (mail, more) => failureOf(within({ mail }, () => Mail.send({ ...plain, ...more })))
  const errors = [
    await failure(right.mail, { to: 'nobody@example.com' }),
    await failure(right.mail, { cc: 'nobody@example.com' }),
    await failure(wrong.mail),
  ]
  await wrong.stop()
  errors.push(await failure(wrong.mail))
  expect(errors.map(({ code, message }) => [code, message.includes('secret')])).toEqual(
    errors.map(() => ['E_MAIL', false]),
  )
  expect(errors[1].message).toContain('refused nobody@example.com')
})

it('writes to the log by default, and to a fake in its place', () =>
  within({}, async ({ logs }) => {
    const fake = fakeMail()
    await swap(Mail, fake, () => Mail.send({ ...plain, text: undefined, html: '<b>' }))
    await Mail.send(plain)
    expect(fake.sent).toMatchObject([
      { to: [{ address: plain.to }], html: expect.stringContaining('&lt;b'), text: '<b>' },
    ])
    expect(logs).toMatchObject([{ level: 'info', subject: 'Hello', text: 'Hi' }])
  }))

it('refuses a url that is not SMTP, or has no sender', async () => {
  for (const mail of [{ url: 'http://127.0.0.1', from }, { url: 'smtp://127.0.0.1' }])
    expect(await codeOf(boot({ mail }))).toBe('E_INVALID_CONFIG')
})
