export { type Client, ClientError, type ClientOptions, client } from './client.js'
