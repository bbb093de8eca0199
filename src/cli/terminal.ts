import type { ErrorRegistry } from '../http/index.js'
import { CorvelError } from '../support/index.js'

export const CLEAR_LINE = '\r\x1b[2K'

/** Whether someone is there to answer a question. */
export function isInteractive(): boolean {
  return Boolean(process.stdin.isTTY && process.stdout.isTTY && !process.env.CI)
}

export function report(error: unknown, registry: ErrorRegistry): void {
  console.error(`corvel: ${registry.consoleForm(error)}`)
  process.exitCode = 1
}

/** Says what is under way, on a terminal's last line, and for how long it has been. */
export async function working<Outcome>(label: string, work: () => Outcome): Promise<Awaited<Outcome>> {
  const terminal = process.stderr.isTTY ? process.stderr : undefined
  let seconds = 0
  // The cursor goes back to the start, so that whatever the work prints takes the line's place.
  const draw = (): unknown => terminal?.write(`${CLEAR_LINE}${label}…${seconds++ > 0 ? ` ${seconds - 1} s` : ''}\r`)
  draw()
  const timer = setInterval(draw, 1000).unref()
  try {
    return await work()
  } finally {
    clearInterval(timer)
    terminal?.write(CLEAR_LINE)
  }
}

export const FORCE = { type: 'boolean', description: 'In production, do it without asking' } as const

/** In production, asks before something that cannot be undone. With nobody to ask, it refuses. */
export async function confirmInProduction(
  env: string | undefined,
  deed: string,
  isForced: boolean | undefined,
): Promise<void> {
  if (env !== 'production' || isForced) return
  if (!isInteractive()) throw new CorvelError('E_NOT_CONFIRMED', `This is production. To ${deed}, pass --force.`)
  const { confirm } = await import('@clack/prompts')
  if ((await confirm({ message: `This is production. Do you want to ${deed}?`, initialValue: false })) !== true)
    throw cancelled()
}

export async function askPassword(message: string): Promise<string> {
  const answer = await (await import('@clack/prompts')).password({ message })
  if (typeof answer === 'symbol') throw cancelled()
  return answer ?? ''
}

/** Rows in columns. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), 0),
  )
  for (const row of rows)
    console.log(
      row
        .map((cell, index) => cell.padEnd(widths[index] ?? 0))
        .join('  ')
        .trimEnd(),
    )
}

function cancelled(): CorvelError {
  return new CorvelError('E_NOT_CONFIRMED', 'Nothing was done.')
}
