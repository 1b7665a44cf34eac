/**
 * Limits how long a client is told to try again with a JWT that may or may not start to work, such as one from a key
 * that the issuer has not published. The time is kept for each client, because its app may get a new JWT for each try,
 * and so that nobody else can use it up.
 */

/** How long a client may go on trying. */
const PATIENCE = 2 * 60_000
/** A client that has not tried for this long starts over. A tab in the background may try only once a minute. */
const FORGET_AFTER = 90_000
/** The most clients that are remembered. One that is pushed out starts over. */
const MAX_CLIENTS = 50_000

export class Patience {
  /** When each client first and last failed, in the order of the latter. */
  private readonly clients = new Map<string, { readonly first: number; readonly last: number }>()

  /** Notes that a client has failed, and says whether it may try again. */
  allows(client: string): boolean {
    const now = performance.now()
    const known = this.clients.get(client)
    const first = known !== undefined && now - known.last < FORGET_AFTER ? known.first : now
    this.forget(client)
    if (now - first >= PATIENCE) return false
    const [oldest] = this.clients.set(client, { first, last: now }).keys()
    if (oldest !== undefined && this.clients.size > MAX_CLIENTS) this.forget(oldest)
    return true
  }

  forget(client: string): void {
    this.clients.delete(client)
  }
}
