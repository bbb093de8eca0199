export * from './home.js'
export * from './sign-in.js'
