/** The last segment of a URL's path names the room. What comes before it, and the query, say where the listener is. */
import { InvalidOption } from "@floodmesh/core"
import * as Either from "effect/Either"

export const parseUrl = (option: string, text: string): Either.Either<URL, InvalidOption> => {
  const url = Either.getOrUndefined(Either.try(() => new URL(text)))
  if (url === undefined || !/^wss?:$/.test(url.protocol)) {
    // The text is left out, since it may hold a password.
    const message = "A URL must start with ws:// or wss:// and name a host, as ws://127.0.0.1:4700/lobby does."
    return Either.left(new InvalidOption({ option, message }))
  }
  url.hash = ""
  return Either.right(url)
}

/** The name in a segment of a path: nothing if it is empty, and the segment as it is if it is not percent-encoded. */
export const roomIn = (segment: string): string | undefined =>
  Either.getOrElse(
    Either.try(() => decodeURIComponent(segment)),
    () => segment
  ) || undefined

export const roomOf = (url: URL): string | undefined => roomIn(url.pathname.slice(url.pathname.lastIndexOf("/") + 1))

export const withRoom = (url: URL, room: string): URL => {
  const target = new URL(url)
  target.pathname = url.pathname.slice(0, url.pathname.lastIndexOf("/") + 1) + encodeURIComponent(room)
  return target
}

/** Fit for a log: no credentials and no query. */
export const addressOf = (url: URL): string => `${url.protocol}//${url.host}${url.pathname}`
