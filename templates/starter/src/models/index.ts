export * from './user.js'
