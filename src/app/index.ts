export { App, createApp } from './app.js'
export type { AppConfig } from './config.js'
export type { Address, ListenOptions } from './server.js'
