import { type HttpRequest, json, noContent, type Reply, redirect } from '../http/index.js'
import { isPlainObject } from '../support/index.js'

/** A write that is not a form came from a program, whatever its `Accept` says. */
export function isFromProgram(request: HttpRequest): boolean {
  return request.wantsJson || !request.isForm
}

/** After a write: a browser goes on to a page that tells of it, and a program gets `answer`. */
export function done(request: HttpRequest, target: string, message: string, answer?: object, status = 200): Reply {
  if (!isFromProgram(request)) return redirect(target).with('success', message)
  return answer ? json(answer, status) : noContent()
}

/** All that a body has under a name, which a form may repeat. */
export function sentAs({ body }: HttpRequest, name: string): unknown[] {
  return isPlainObject(body) && Object.hasOwn(body, name) ? [body[name]].flat() : []
}

export function textsSentAs(request: HttpRequest, name: string): string[] {
  return sentAs(request, name)
    .filter((value) => typeof value === 'string' || typeof value === 'number')
    .map(String)
}
