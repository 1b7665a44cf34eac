/** Reads the `Retry-After` header of a refused dial. A browser does not reveal it. */

/** The longest wait that is honoured. It is half of the default `retention`, so that what was missed can be fetched. */
const LONGEST_WAIT = 60_000

/** Each form of an HTTP date starts with the day's name and is in GMT, though the oldest does not say so. */
const parseDate = (text = ""): number =>
  /^[a-z]{3}/i.test(text) ? Date.parse(text.endsWith("GMT") ? text : `${text} GMT`) : Number.NaN

/** The milliseconds to wait, or 0 if the header is missing or means nothing. `date` is the answer's `Date` header. */
export const waitAskedBy = (retryAfter = "", date?: string): number => {
  // A date is compared with the server's own clock where possible, since ours may differ.
  const wait = /^\d+(\.\d+)?$/.test(retryAfter)
    ? Number(retryAfter) * 1000
    : parseDate(retryAfter) - (parseDate(date) || Date.now())
  return wait > 0 ? Math.min(wait, LONGEST_WAIT) : 0
}
