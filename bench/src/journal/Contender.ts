/** The length of every entry and message. */
export const ENTRY_BYTES = 256

/** Sends one line of text, and resolves once the server has said that it is committed. */
export type Append = (text: string) => Promise<unknown>

/** A server that keeps messages in a database, and its clients. `location` is a SQLite file or a Postgres URL. */
export interface Contender {
  /** Starts the server on loopback, and gives its URL. */
  readonly serve: (location: string) => Promise<string>
  /** Connects a writer on a socket of its own. */
  readonly join: (url: string) => Promise<Append>
  /** Counts the stored messages, on a connection of its own to the database. */
  readonly count: (location: string) => Promise<number>
}

/** Tells the two kinds of `location` apart. */
export const isPostgres = (location: string): boolean => location.startsWith("postgres://")

/** A line of `ENTRY_BYTES` bytes that differs for each number. */
export const lineOf = (number: number): string => `${number} `.padEnd(ENTRY_BYTES, "lorem ipsum ")
