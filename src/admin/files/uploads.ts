import { Storage } from '../../services/storage/index.js'
import { digestOf, toJson } from '../../support/index.js'
import type { Field } from '../resources/field.js'
import type { Resource } from '../resources/resource.js'

const IMAGES = ['image/jpeg', 'image/png', 'image/gif', 'image/webp']
const ANY = ['application/*', 'audio/*', 'font/*', 'image/*', 'model/*', 'text/*', 'video/*']

/** The names of the stored files that a value holds: one, or in a JSON column a list. */
export function namesIn(value: unknown): string[] {
  return [value].flat().filter((name): name is string => typeof name === 'string' && name !== '')
}

export function acceptedBy({ options, input }: Field): readonly string[] | undefined {
  return options.accept ?? (input === 'image' ? IMAGES : undefined)
}

/** Puts an upload in storage, and gives its name there. */
export async function storeUpload(resource: Resource, field: Field, file: unknown): Promise<string> {
  const options = { accept: acceptedBy(field) ?? ANY, folder: folderOf(resource, field), field: field.name }
  return (await Storage.putUpload(file, options)).name
}

export function isUploadOf(resource: Resource, field: Field, name: string): boolean {
  return new RegExp(`^${folderOf(resource, field)}/[\\da-f-]{36}\\.\\w+$`).test(name)
}

function folderOf(resource: Resource, field: Field): string {
  return `uploads/${digestOf(toJson([resource.name, field.name])).slice(0, 12)}`
}
