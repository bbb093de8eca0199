import type { ColumnType } from '../../values/value.js'

/** The built-in types that have a counterpart on every engine, with their fixed numbers from `pg_type`. */
export const POSTGRES_TYPES: readonly { oid: number; arrayOid: number; type: ColumnType }[] = [
  { oid: 16, arrayOid: 1000, type: 'boolean' },
  { oid: 17, arrayOid: 1001, type: 'binary' },
  { oid: 19, arrayOid: 1003, type: 'string' },
  { oid: 20, arrayOid: 1016, type: 'bigint' },
  { oid: 21, arrayOid: 1005, type: 'integer' },
  { oid: 23, arrayOid: 1007, type: 'integer' },
  { oid: 25, arrayOid: 1009, type: 'text' },
  { oid: 26, arrayOid: 1028, type: 'integer' },
  { oid: 114, arrayOid: 199, type: 'json' },
  { oid: 700, arrayOid: 1021, type: 'float' },
  { oid: 701, arrayOid: 1022, type: 'float' },
  { oid: 1042, arrayOid: 1014, type: 'string' },
  { oid: 1043, arrayOid: 1015, type: 'string' },
  { oid: 1082, arrayOid: 1182, type: 'date' },
  { oid: 1114, arrayOid: 1115, type: 'instant' },
  { oid: 1184, arrayOid: 1185, type: 'instant' },
  { oid: 1700, arrayOid: 1231, type: 'decimal' },
  { oid: 2950, arrayOid: 2951, type: 'uuid' },
  { oid: 3802, arrayOid: 3807, type: 'json' },
]
