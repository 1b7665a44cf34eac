/**
 * Writes statements and their values as one text, for Postgres's simple query protocol.
 *
 * Parameters would need a prepared statement, which PgBouncer may not keep, or a second round trip. They would also
 * arrive in several messages, and Postgres has no timeout for a client that freezes between two of those. Nothing can
 * break out of a literal, because a value is written only as the digits of an integer or as the hex digits of its bytes.
 */
import { DatabaseError } from "@floodmesh/core/database"
import type { Statement, Value } from "../Sql.js"

const digits = (value: number): string => {
  if (Number.isSafeInteger(value)) return String(value)
  throw new DatabaseError({ message: `A database cannot store ${value}, which is not an integer.` })
}

const hex = (value: string | Uint8Array): string =>
  (typeof value === "string" ? Buffer.from(value) : Buffer.from(value.buffer, value.byteOffset, value.length)).toString(
    "hex"
  )

// An E'' string reads backslashes the same way whatever the server's settings are.
const literal = (value: Value): string => {
  if (value === null) return "null"
  return typeof value === "number" ? `(${digits(value)})` : `E'\\\\x${hex(value)}'::bytea`
}

const element = (value: Value): string => {
  if (value === null) return "NULL"
  return typeof value === "number" ? digits(value) : `\\\\\\\\x${hex(value)}`
}

export const render = ({ sql, values, input }: Statement): string => {
  let next = 0
  if (input === undefined) return sql.replaceAll("?", () => literal(values?.[next++] ?? null))
  const arrays = Object.values(input.columns).map(
    (type, n) => `E'{${input.rows.map((row) => element(row[n] ?? null))}}'::${type === "bytes" ? "bytea" : "bigint"}[]`
  )
  return sql.replace("$input", () => `unnest(${arrays}) i (${Object.keys(input.columns)})`)
}
