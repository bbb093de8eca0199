import { BlockList, isIP } from 'node:net'
import { CorvelError } from '../../support/index.js'

/** Whether an address may speak for the one before it. `hop` is 0 for the socket's own peer. */
export type ProxyTrust = (address: string, hop: number) => boolean

const NAMED: Record<string, readonly string[]> = {
  loopback: ['127.0.0.0/8', '::1'],
  private: ['10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7'],
}

/** A number of proxies, or their addresses and ranges. `loopback` and `private` stand for those ranges. */
export function proxyTrust(trusted: number | readonly string[] = 0): ProxyTrust {
  if (typeof trusted === 'number') return (_, hop) => hop < trusted
  const list = new BlockList()
  for (const range of [trusted].flat().flatMap((name) => NAMED[name] ?? String(name))) {
    const [address = '', bits] = range.split('/')
    try {
      list.addSubnet(address, Number(bits ?? (isIP(address) === 6 ? 128 : 32)), familyOf(address))
    } catch (cause) {
      throw new CorvelError(
        'E_INVALID_CONFIG',
        `trustProxy is a number of proxies, or a list of addresses, and "${range}" is neither.`,
        { cause },
      )
    }
  }
  return (address) => isIP(address) !== 0 && list.check(address, familyOf(address))
}

/** The nearest address that is no trusted proxy. Whatever stands before it in the header, the client wrote itself. */
export function clientAddress(peer: string, forwardedFor: string | undefined, isTrusted: ProxyTrust): string {
  const chain = [peer, ...(forwardedFor?.split(',').reverse() ?? [])].map((address) =>
    address.trim().replace(/^::ffff:(?=\d+\.)/, ''),
  )
  const found = chain.find((address, hop) => !isTrusted(address, hop) || isIP(chain[hop + 1] ?? '') === 0)
  return found ?? peer
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4'
}
