export { type Address, App, type AppConfig, createApp, type ListenOptions } from '../app/index.js'
export type { Provider } from '../container/index.js'
export { DB } from '../database/index.js'
export {
  ajaxify,
  type Context,
  type CookieOptions,
  type FileOptions,
  type FileReply,
  file,
  HttpError,
  type HttpRequest,
  type JsonReply,
  json,
  type Limits,
  type Middleware,
  noContent,
  type Outgoing,
  type Problem,
  type RedirectReply,
  Reply,
  type Route,
  Router,
  type Routes,
  redirect,
  route,
  type SecurityOptions,
  securityHeaders,
  text,
  ViewReply,
  view,
  type WebOptions,
  web,
} from '../http/index.js'
export { ModelNotFoundError } from '../orm/index.js'
export { Pagination } from '../pagination/index.js'
export { CorvelError, Logger, sentenceCase, snakeCase, truncate } from '../support/index.js'
export { type FieldErrors, ValidationError } from '../validation/index.js'
export { type Children, type Component, type HtmlOnly, htmlOnly, type JSX, render } from '../view/index.js'
