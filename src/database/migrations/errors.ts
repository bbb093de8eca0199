import { CorvelError, messageOf } from '../../support/index.js'
import type { Progress } from './ledger.js'

/** A migration failed, or an earlier run of it was left half done. */
export class MigrationError extends CorvelError {
  readonly migration: string
  /** The last statements that took effect and were not undone. Empty where nothing was changed. */
  readonly applied: readonly string[]

  private constructor(code: string, message: string, migration: string, progress?: Progress, cause?: unknown) {
    super(code, `${message} ${progress ? describe(progress) : 'Nothing of it was applied.'}`, { cause })
    this.migration = migration
    this.applied = progress?.statements ?? []
  }

  /** @internal */
  static failed(migration: string, cause: unknown, progress?: Progress): MigrationError {
    const reason = messageOf(cause).replace(/\.?$/, '.')
    return new MigrationError(
      'E_MIGRATION_FAILED',
      `The migration "${migration}" failed: ${reason}`,
      migration,
      progress,
      cause,
    )
  }

  /** @internal */
  static partial(migration: string, progress: Progress): MigrationError {
    return new MigrationError(
      'E_MIGRATION_PARTIAL',
      `The migration "${migration}" stopped halfway.`,
      migration,
      progress,
    )
  }
}

function describe({ direction, count, statements }: Progress): string {
  const earlier = count > statements.length ? [`(${count - statements.length} earlier statements)`] : []
  return [
    'It ran outside a transaction, and this was applied:',
    ...[...earlier, ...statements].map((sql) => `  ${sql}`),
    `Undo that, or take it out of the migration. Then run ${direction === 'up' ? 'up' : 'rollback'}({ retry: true }).`,
  ].join('\n')
}
