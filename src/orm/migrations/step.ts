import { literal } from './code.js'

/** One difference between the models and the schema. */
export interface PlannedChange {
  readonly table: string
  /** What it does, in words. */
  readonly summary: string
  /** Stored values would be gone, or may not fit. */
  readonly losesData: boolean
}

export interface Step extends PlannedChange {
  readonly up: string
  readonly down: string
  /** `up` and `down` are calls on `table`, inside `alter`. Otherwise they are whole statements. */
  readonly isAlteration: boolean
  /** A comment for whoever reviews the migration. */
  readonly note?: string
}

export function alteration(table: string, summary: string, up: string, down: string, more?: Partial<Step>): Step {
  return { table, summary, up: `table.${up}`, down: `table.${down}`, isAlteration: true, losesData: false, ...more }
}

/** The text of a migration's file. */
export function sourceOf(steps: readonly Step[]): string {
  const up = body(steps, (step) => [...(step.note ? [`// ${step.note}`] : []), step.up])
  const down = body(steps.toReversed(), (step) => [step.down])
  const uses = (name: string): boolean => steps.some((step) => `${step.up}${step.down}`.includes(`${name}.`))
  const names = [uses('column') && 'column', 'type Database', uses('sql') && 'sql'].filter(Boolean)
  const parameter = steps.length > 0 ? 'db' : '_db'
  return [
    `import { ${names.join(', ')} } from 'corvel/database'\n`,
    `export async function up(${parameter}: Database): Promise<void> {\n${up}}\n`,
    `export async function down(${parameter}: Database): Promise<void> {\n${down}}\n`,
  ].join('\n')
}

function body(steps: readonly Step[], linesOf: (step: Step) => string[]): string {
  const isSameAlter = (step: Step, other: Step | undefined): boolean =>
    other?.isAlteration === true && other.table === step.table
  const lines = steps.flatMap((step, index) => {
    const own = linesOf(step).flatMap((text) => text.split('\n'))
    if (!step.isAlteration) return own
    return [
      ...(isSameAlter(step, steps[index - 1]) ? [] : [`await db.schema.alter(${literal(step.table)}, (table) => {`]),
      ...own.map((line) => `  ${line}`),
      ...(isSameAlter(step, steps[index + 1]) ? [] : ['})']),
    ]
  })
  return lines.map((line) => `  ${line}\n`).join('')
}
