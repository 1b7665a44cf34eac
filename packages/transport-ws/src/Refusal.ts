/** A dial that got an HTTP answer other than the upgrade, most often from a proxy. A browser does not tell of these. */
import { addressOf } from "./Url.js"

/** How the reason for every such failure starts. */
export const REFUSAL = "Unexpected server response"

const DOWN = "the relay behind the proxy is down or busy"

const CAUSES: Readonly<Record<number, string>> = {
  401: "it wants credentials, as user:password@ in the URL",
  403: "it does not let this caller in",
  // A connection also dials its rooms' own paths, so the URL that failed does not tell which of the two the app used.
  404: "no relay is at that path; connect takes the relay's path with no room, and other URLs are that path and then the room",
  429: "it limits the rate of connections",
  502: DOWN,
  503: DOWN,
  504: DOWN
}

/** The status and its likely cause. A redirect is named and not followed, since a URL may hold credentials. */
export const refusalOf = (url: string, status: number, location: string | undefined): string => {
  const cause =
    status >= 300 && status < 400 && location !== undefined && URL.canParse(location, url)
      ? `it redirects to ${addressOf(new URL(location, url))}, which is not followed; dial the relay's own URL`
      : (CAUSES[status] ?? "check that this is a relay, and that any proxy passes the Upgrade header on")
  return `${REFUSAL}: ${status} (${cause})`
}
