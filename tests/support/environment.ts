import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const onPath = (name) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path))

export const postgresUrl = process.env.CORVEL_TEST_POSTGRES
export const mysqlUrl = process.env.CORVEL_TEST_MYSQL
export const redisUrl = process.env.CORVEL_TEST_REDIS
export const chinookDir = process.env.CHINOOK_DIR
export const realWorldSpec = process.env.REALWORLD_SPEC
export const chromiumPath =
  process.env.CORVEL_TEST_CHROMIUM || ['chromium', 'chromium-browser', 'google-chrome'].map(onPath).find(Boolean)

/** What some tests need, and how to supply it. */
export const needs = [
  { what: 'PostgreSQL', isThere: postgresUrl, how: 'set CORVEL_TEST_POSTGRES to a URL that may create databases' },
  { what: 'MySQL', isThere: mysqlUrl, how: 'set CORVEL_TEST_MYSQL to a URL that may create databases' },
  { what: 'Redis', isThere: redisUrl, how: 'set CORVEL_TEST_REDIS to its URL' },
  { what: 'Chinook', isThere: chinookDir, how: 'set CHINOOK_DIR to the folder of that sample database' },
  { what: 'the RealWorld specification', isThere: realWorldSpec, how: 'set REALWORLD_SPEC to its openapi.yml' },
  { what: 'Chromium', isThere: chromiumPath, how: 'put it on the PATH, or set CORVEL_TEST_CHROMIUM' },
]
