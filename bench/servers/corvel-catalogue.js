import { createApp } from '../../dist/entries/corvel.js'
import { routes } from '../catalogue/corvel-routes.js'

const app = createApp({ key: process.env.APP_KEY, database: process.argv[3], routes })
console.log((await app.listen({ port: 0 })).url)
