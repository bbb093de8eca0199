export { type Address, App, type AppConfig, createApp, type ListenOptions } from '../app/index.js'
export type { Provider } from '../container/index.js'
export { DB } from '../database/index.js'
export {
  Any,
  ajaxify,
  Checkbox,
  type Context,
  type ContextOf,
  type CookieOptions,
  type CorsOptions,
  cors,
  csrf,
  Delete,
  type ErrorForms,
  ErrorRegistry,
  type FileOptions,
  type FileReply,
  Flash,
  Form,
  file,
  flash,
  Get,
  HttpError,
  HttpRequest,
  HttpSession,
  Input,
  JsonReply,
  json,
  type LayoutData,
  type Limits,
  layoutData,
  type Middleware,
  noContent,
  type Outgoing,
  onError,
  openApi,
  Patch,
  Post,
  type Problem,
  Put,
  Radio,
  RateLimiter,
  type RateLimitOptions,
  RedirectReply,
  Reply,
  Request,
  type Route,
  type RouteOptions,
  Router,
  type Routes,
  rateLimit,
  redirect,
  route,
  type SecurityOptions,
  Select,
  type ServerEvent,
  Session,
  type SessionOptions,
  SessionStore,
  securityHeaders,
  signed,
  signedUrl,
  sse,
  stream,
  stripTags,
  TextArea,
  text,
  UploadedFile,
  url,
  ViewReply,
  view,
  type WebOptions,
  web,
} from '../http/index.js'
export { ModelNotFoundError } from '../orm/index.js'
export { Pagination } from '../pagination/index.js'
export {
  type ApiToken,
  type Auth,
  type AuthOptions,
  createAuth,
  ForbiddenError,
  type Policy,
  UnauthenticatedError,
} from '../services/auth/index.js'
export { Bus, type BusMiddleware, Command, CommandBus, type CommandHandler } from '../services/bus/index.js'
export { Cache, CacheRepository } from '../services/cache/index.js'
export { EventDispatcher, type EventListener, Events } from '../services/events/index.js'
export { type DailyHits, type HitCount, HitCounter, type HitSubject, Hits } from '../services/hits/index.js'
export { Mail, type MailAddress, Mailer, type MailMessage } from '../services/mail/index.js'
export {
  type NotificationKind,
  Notifications,
  Notifier,
  notification,
  type StoredNotification,
} from '../services/notifications/index.js'
export { type Option, OptionRegistry, Options, option } from '../services/options/index.js'
export {
  type FailedJob,
  type Job,
  type JobContext,
  type JobOptions,
  JobQueue,
  job,
  Queue,
} from '../services/queue/index.js'
export { Schedule, Scheduler, type Task, task } from '../services/schedule/index.js'
export { FileStorage, Storage, type UploadOptions } from '../services/storage/index.js'
export {
  CorvelError,
  isSameSecret,
  Logger,
  now,
  randomToken,
  sentenceCase,
  snakeCase,
  truncate,
} from '../support/index.js'
export { type FieldErrors, jsonSchemaOf, ValidationError } from '../validation/index.js'
export {
  type Children,
  type Component,
  type HtmlOnly,
  htmlOnly,
  type JSX,
  Markdown,
  markdownToHtml,
  rawHtml,
  render,
} from '../view/index.js'
