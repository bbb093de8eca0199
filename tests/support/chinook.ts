import { copyFileSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'corvel/database'
import mysql from 'mysql2/promise'
import { chinookDir } from './environment.js'

/** Fills an engine's empty database with Chinook. */
export async function loadChinook({ name, url, db }) {
  if (name === 'sqlite') return copyFileSync(join(chinookDir, 'chinook.sqlite'), url.replace('sqlite:', ''))
  const file = readdirSync(chinookDir).find((each) => each.toLowerCase().includes(name) && each.endsWith('.sql'))
  // The scripts make a database of their own. Without those lines they fill the test's.
  const script = readFileSync(join(chinookDir, file), 'utf8')
    .replace(/^\ufeff/, '')
    .replace(/^((DROP|CREATE) DATABASE|USE |\\c ).*$/gm, '')
  if (name === 'postgres') return void (await db.execute(sql.raw(script)))
  const connection = await mysql.createConnection({ uri: url, multipleStatements: true })
  await connection.query(script).finally(() => connection.end())
}

/** Chinook's names are snake_case on PostgreSQL. */
export const namesOn = (engine) => (name) =>
  engine.name === 'postgres' ? name.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toLowerCase() : name
