import { CorvelError } from '../support/index.js'

/** No record matches, or its row is gone. Status 404. */
export class ModelNotFoundError extends CorvelError {
  /** The name of the model's class. */
  readonly model: string

  constructor(model: string) {
    super('E_MODEL_NOT_FOUND', `No such ${model} was found.`, { status: 404 })
    this.model = model
  }
}

/** With optimistic locking: someone else has changed the row since this record was read. Status 409. */
export class StaleRecordError extends CorvelError {
  readonly model: string

  constructor(model: string) {
    super('E_STALE_RECORD', `This ${model} was changed by someone else. Load it again, and repeat the change.`, {
      status: 409,
    })
    this.model = model
  }
}

/** A model is described in a way that cannot work. */
export function invalidModel(table: string, message: string): CorvelError {
  return new CorvelError('E_INVALID_MODEL', `The model of "${table}" ${message}`)
}
