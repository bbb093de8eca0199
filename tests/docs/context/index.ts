// What the manual's examples take for granted.
import { type App, Command, createAuth, type HttpRequest, job, type Reply } from 'corvel'
import { resource } from 'corvel/admin'
import type { Container } from 'corvel/container'
import type { Database } from 'corvel/database'
import { trait } from 'corvel/traits'
import { z } from 'zod'
import { Article, type Artist, type Tag, User } from './models.js'

export { default as assert } from 'node:assert/strict'
export { writeFile } from 'node:fs/promises'
export { it } from 'node:test'
export * from 'corvel'
export * from 'corvel/admin'
export { facade, inject } from 'corvel/container'
export { sql } from 'corvel/database'
export { belongsTo, column, hasMany, model, modelTrait } from 'corvel/orm'
export { testClient } from 'corvel/testing'
export * from './models.js'
export * from './routes.js'
export { z }

export declare const app: App
export declare const container: Container
export declare const db: Database
export declare const request: HttpRequest
export declare const user: User
export declare const article: Article
export declare const artist: Artist
export declare const tag: Tag
export declare const id: number
export declare const token: string
export declare const levels: string[]
export declare const body: { email: string; password: string }
export declare const database: string,
  email: string,
  key: string,
  newPassword: string,
  search: string,
  trustedSvg: string
export declare const index: { count(): Promise<number>; search(offset: number, limit: number): Promise<string[]> }
export declare const searchIndex: { update(record: object): Promise<void> }
export declare function slugify(text: string): string
export declare function sendSms(phone: string, text: string): Promise<void>
export declare function runImport(): Promise<void>
export declare function notifyFollowers(event: Published): Promise<void>
export declare function handler(): { name: string }
export declare function SignInPage(): string
export declare function NotFoundPage(): string
export declare function ErrorPage(): string
export declare function UserPage(props: { user: User }): string

export const auth = createAuth(User)
export const resources = [resource(Article)]
export const sendDigest = job('send-digest', async () => {})
export const NewTag = z.object({ name: z.string() })
export const TagJson = NewTag

export declare class Person {}
export declare class Tenant {
  id: number
}
export declare class SearchIndex {
  open(): Promise<void>
  close(): Promise<void>
}
export declare class TagsController {
  index(): Reply
}
export declare class Publish extends Command<Article> {
  constructor(id: number)
}
export declare class PublishHandler {
  handle(command: Publish): Promise<Article>
}
export declare class Published {
  id: number
}

export const Quiet = trait('Quiet', (Base) => class extends Base {})
export const Greets = trait(
  'Greets',
  (Base) =>
    class extends Base {
      greet() {}
    },
)
export declare class Talker {}
