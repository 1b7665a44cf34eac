/** Tells a Postgres URL from the path of a SQLite file. */
import { DatabaseError } from "@floodmesh/core/database"
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { isPostgresUrl } from "./postgres/Server.js"

export const reveal = (location: string | Redacted.Redacted<string>): string =>
  Redacted.isRedacted(location) ? Redacted.value(location) : location

/** A message repeats no more of a location than its scheme, since the rest may hold a password. */
export const locate = (
  location: string | Redacted.Redacted<string>
): Effect.Effect<{ readonly url: string } | { readonly file: string }, DatabaseError> => {
  const text = reveal(location)
  if (isPostgresUrl(text)) return Effect.succeed({ url: text })
  // One letter before a colon is a drive on Windows.
  const scheme = /^\s*([a-z][a-z0-9+.-]+:)(?:\/|.*:\/\/)|^(file:|sqlite:|postgres(?:ql)?:)/i.exec(text)
  if (scheme === null && !/:\/\/|(^|\s)(host|dbname|password)=/.test(text)) return Effect.succeed({ file: text })
  const start = scheme === null ? "" : ` This one begins with "${scheme[1] ?? scheme[2]}".`
  const message = `A database is the path of a SQLite file, or a URL that begins with postgres:// or postgresql://.${start}`
  return Effect.fail(new DatabaseError({ message }))
}
