import cluster from 'node:cluster'
import { once } from 'node:events'
import { announce, type Ready } from './serve.js'

const RESTART_MS = 1000

/** Keeps some copies of this process serving, on one port, until a signal stops them. */
export async function superviseWorkers(count: number): Promise<void> {
  let isStopping = false
  const stop = (): void => {
    isStopping = true
    for (const worker of Object.values(cluster.workers ?? {})) if (worker?.isConnected()) worker.send('stop', () => {})
  }
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, stop)

  /** Gives nothing if the worker ends before it is ready. It has then said why. */
  const start = async (isReplacement = false): Promise<Ready | undefined> => {
    const worker = cluster.fork({ CORVEL_SUPERVISED: '1' })
    const ended = once(worker, 'exit')
    const ready = await Promise.race([
      once(worker, 'message').then(([message]): Ready => message),
      ended.then(() => undefined),
    ])
    if (ready && isStopping) stop()
    void ended.then(([code, signal]) => {
      if (isStopping || !(ready || isReplacement)) return
      console.error(`corvel: A worker ended with ${signal ?? `code ${code}`}. Starting another.`)
      setTimeout(() => isStopping || start(true), RESTART_MS)
    })
    return ready
  }

  // One goes first, so that a fault of the app's is told once.
  const first = await start()
  const others = first && !isStopping ? await Promise.all(Array.from({ length: count - 1 }, () => start())) : []
  if (isStopping) return
  if (first && others.every(Boolean)) return announce(first, ` from ${count} workers`)
  process.exitCode = 1
  stop()
}
