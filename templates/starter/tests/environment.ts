// `npm test` loads this first, so that these win over .env.
Object.assign(process.env, {
  NODE_ENV: 'test',
  DATABASE_URL: 'sqlite::memory:',
  APP_KEY: 'a key for tests alone, of enough length',
})
