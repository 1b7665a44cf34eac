/** Turns statements into the request that is sent to SQLite's thread. */
import type { Columns, Statement, Value } from "../Sql.js"
import type { Cell, Script, Step } from "./Worker.js"

/** A statement's text as SQLite needs it. */
interface Translation {
  readonly sql: string
  readonly isQuery: boolean
}

// The texts are constants, so there are only a few dozen.
const translations = new Map<string, Translation>()

/** A query gets its whole input as one JSON text. Any other statement is run once for each row, which suits large bodies. */
const translate = (sql: string, columns: Columns = {}): Translation => {
  const isQuery = /^\s*select/.test(sql)
  const cells = Object.entries(columns).map(([name, type], n) =>
    isQuery ? `${type === "bytes" ? "unhex" : ""}(value ->> ${n}) as ${name}` : `? as ${name}`
  )
  const input = `(select ${cells.join(", ")}${isQuery ? " from json_each(cast(? as text))" : ""}) i`
  return { sql: sql.replace("$input", input), isQuery }
}

const toJson = (value: Value): number | string | null =>
  typeof value === "number" || value === null ? value : Buffer.from(value).toString("hex")

const toStep = ({ sql: text, values, input }: Statement, toCell: (value: Value) => Cell): Step => {
  const translation = translations.get(text) ?? translate(text, input?.columns)
  translations.set(text, translation)
  const { sql, isQuery } = translation
  if (input === undefined) return isQuery || values ? { sql, runs: [values?.map(toCell) ?? []] } : { sql }
  if (!isQuery) return { sql, runs: input.rows.map((row) => row.map(toCell)) }
  return { sql, runs: [[JSON.stringify(input.rows.map((row) => row.map(toJson)))]] }
}

/** A statement whose input has no rows is not sent, and its place in the list is `null`. */
export const toScript = (statements: ReadonlyArray<Statement>): Script => {
  const pieces: Array<Uint8Array> = []
  let length = 0
  const toCell = (value: Value): Cell => {
    if (typeof value !== "object" || value === null) return value
    pieces.push(value)
    length += value.length
    return [length - value.length, length]
  }
  const steps = statements.map((statement) => (statement.input?.rows.length === 0 ? null : toStep(statement, toCell)))
  const bytes = new Uint8Array(length)
  let end = 0
  for (const piece of pieces) {
    bytes.set(piece, end)
    end += piece.length
  }
  return { steps, bytes: bytes.buffer }
}
