/** The last segment of a URL's path names the room. What comes before it, and the query, say where the listener is. */
import { InvalidOption } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"

const parseUrl = (option: string, text: string): Effect.Effect<URL, InvalidOption> => {
  const url = Either.getOrUndefined(Either.try(() => new URL(text)))
  if (url === undefined || !/^wss?:$/.test(url.protocol)) {
    // The text is left out, since it may hold a password.
    const message = "A URL must start with ws:// or wss:// and name a host, as ws://127.0.0.1:4700/lobby does."
    return Effect.fail(new InvalidOption({ option, message }))
  }
  const hadFragment = url.hash !== ""
  url.hash = ""
  const warning = `What follows "#" in a URL is ignored; write %23 for a "#" in a room's name.`
  return Effect.as(hadFragment ? Effect.logWarning(warning) : Effect.void, url)
}

/** The distinct URLs that an option lists. */
export const parseUrls = (
  option: string,
  texts: ReadonlyArray<string> = []
): Effect.Effect<Array<URL>, InvalidOption> =>
  Array.isArray(texts)
    ? Effect.forEach(new Set(texts), (text) => parseUrl(option, text))
    : Effect.fail(new InvalidOption({ option, message: `${option} must be an array of URLs.` }))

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

/** The URL with a slash at the end of its path, so that it names no room. */
export const asBase = (url: URL): URL => {
  const base = new URL(url)
  base.pathname = url.pathname.replace(/\/*$/, "/")
  return base
}

/** Fit for a log: no credentials and no query. */
export const addressOf = (url: URL): string => `${url.protocol}//${url.host}${url.pathname}`
