// The peers' connections. The packages are the checkout's own, and the settings are those that Corvel has by default.
export const POOL = 10

export const drivers = {
  async SQLite(file) {
    const database = new (await import('better-sqlite3')).default(file)
    database.pragma('journal_mode = wal')
    database.pragma('foreign_keys = on')
    return database
  },
  PostgreSQL: async (url) => new (await import('pg')).default.Pool({ connectionString: url, max: POOL }),
  MariaDB: async (url) => (await import('mysql2')).createPool({ uri: url, connectionLimit: POOL }),
}
