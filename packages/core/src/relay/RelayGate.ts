/**
 * A relay's side of login. It checks a client's login with the app's `authorize` hook, and issues a grant, which is a
 * signed proof of the login. It renews each grant halfway through the grant's lifetime. This file needs no timer for
 * expiry, because the room's node closes any link whose grant has expired.
 */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { ask } from "../base/Answer.js"
import { settled } from "../base/Eventually.js"
import { warnOfUnknownOptions } from "../base/Unknown.js"
import type { Entrant, Gate } from "../link/Gate.js"
import { LOGIN_REFUSALS, unusableAccess } from "../link/LoginRefusals.js"
import type { LinkEnd } from "../link/Transport.js"
import { utf8 } from "../wire/Bytes.js"
import { MAX_LOGIN_BYTES } from "../wire/Grant.js"
import type { Terms } from "../wire/Proto.js"
import { ACCESS_FIELDS, type Authorize, termsOf } from "./Access.js"
import { type Authority, type GrantingNode, LEASE } from "./Authority.js"
import type { Sources } from "./Sources.js"

/** The shortest time, in milliseconds, between two requests to a client for a new login. */
const ASK_EVERY = 200
/**
 * The shortest time, in milliseconds, between two log lines about `authorize`. Every client retries, so a broken hook
 * would otherwise flood the log.
 */
const LOG_EVERY = 10_000

const refuse = (kind: keyof typeof LOGIN_REFUSALS): Effect.Effect<never, LinkEnd> => Effect.fail(LOGIN_REFUSALS[kind])

type Granted = Terms & { readonly expiresAt: number }

export const relayGate = (
  authorize: Authorize | undefined,
  authority: Authority,
  sources: Sources
): ((node: GrantingNode) => Gate) => {
  let loggedAt = Number.NEGATIVE_INFINITY
  const log = (line: Effect.Effect<void>): Effect.Effect<void> => {
    if (Math.abs(authority.date() - loggedAt) < LOG_EVERY) return Effect.void
    loggedAt = authority.date()
    return line
  }

  const consult = Effect.fnUntraced(function* (
    hook: Authorize,
    node: GrantingNode,
    { remote, link }: Entrant,
    login: string
  ) {
    const request = {
      login: login || undefined,
      room: node.links.room,
      id: remote.id,
      address: link.address,
      headers: link.headers ?? {},
      ...(remote.isSpectator && { spectator: true as const })
    }
    const access = yield* ask(() => hook(request)).pipe(
      Effect.timeout(node.settings.handshakeTimeout),
      Effect.catchAllCause((cause) => {
        // The app's error may quote the login, a cookie or the authorization header, so redact those before logging it.
        const { cookie = [], authorization = [] } = request.headers
        const cookies = [cookie]
          .flat()
          .flatMap((all) => all.split(/;\s*/).map((one) => one.slice(one.indexOf("=") + 1)))
        const secrets = [login, authorization, cookies.filter(({ length }) => length >= 8)].flat().filter(Boolean)
        const text = secrets.reduce((text, secret) => text.replaceAll(secret, "<redacted>"), Cause.pretty(cause))
        sources.unchecked(link)
        return Effect.zipRight(log(Effect.logWarning(`authorize failed: ${text}`)), refuse("unchecked"))
      })
    )
    if (access === false) {
      sources.failed(link)
      return yield* refuse(login === "" ? "missing" : "refused")
    }
    const terms = termsOf(access)
    if (Either.isLeft(terms)) {
      sources.unchecked(link)
      const end = unusableAccess(terms.left)
      return yield* Effect.zipRight(log(Effect.logError(end.reason)), Effect.fail(end))
    }
    // Warn of unknown fields, because a misspelt `publish` or `expiresAt` gives more access than the app meant.
    if (Object.keys(access).some((name) => !ACCESS_FIELDS.some((field) => field === name))) {
      yield* log(warnOfUnknownOptions("The access that authorize gave", access, ACCESS_FIELDS))
    }
    if (remote.isSpectator && access.spectate !== true) return yield* refuse("notSpectator")
    const { expiresAt } = terms.right
    if (expiresAt > authority.date()) return { ...terms.right, spectator: remote.isSpectator || undefined }
    sources.failed(link)
    const inSeconds = expiresAt < 1e11 && expiresAt * 1000 > authority.date()
    if (inSeconds)
      yield* log(
        Effect.logWarning("authorize gave an expiresAt that is long past. It is in milliseconds, not seconds.")
      )
    return yield* refuse("expired")
  })

  const admit = Effect.fnUntraced(function* (hook: Authorize, node: GrantingNode, entrant: Entrant, login: string) {
    const { remote, link } = entrant
    if (utf8(login).length > MAX_LOGIN_BYTES) return yield* refuse("tooLong")
    const logins = login === "" ? [] : [authority.hash(login)]
    const unlessKicked = Effect.suspend(() => {
      const isKicked =
        node.grants.ofRun(remote.id, remote.run)?.terms.kicked || logins.some((hash) => authority.refuses(node, hash))
      if (isKicked) sources.failed(link)
      return isKicked ? refuse("kicked") : Effect.void
    })
    yield* unlessKicked
    const terms: Granted = { ...(yield* consult(hook, node, entrant, login)), logins }
    yield* unlessKicked
    // A running node may not change user, or its earlier messages would be attributed to the new user.
    const before = node.grants.ofRun(remote.id, remote.run)?.terms
    if (before?.logins !== undefined && before.user !== undefined && before.user !== terms.user) {
      return yield* refuse("otherUser")
    }
    yield* settled(authority.grant(node, remote, terms))
    return terms
  })

  /**
   * Keeps renewing a client's grant, which is the signed proof of its login. When the client's access is about to
   * expire, asks the client for a new login. `canAsk` is false for a client of version 0.1.0, which cannot be asked.
   * For such a client, the `authorize` hook is run again on the HTTP headers with which the client connected.
   */
  const renew = Effect.fnUntraced(function* (
    hook: Authorize,
    node: GrantingNode,
    entrant: Entrant,
    first: Granted,
    canAsk: boolean
  ) {
    const { remote } = entrant
    for (let terms = first; ; ) {
      yield* Effect.sleep(Math.max(ASK_EVERY, Math.min(terms.expiresAt - authority.date(), LEASE) / 2))
      const lasts = terms.expiresAt - authority.date() > LEASE / 2
      if (canAsk) entrant.say({ date: authority.date(), renew: !lasts })
      if (lasts) {
        yield* settled(authority.grant(node, remote, terms))
        continue
      }
      const { login } = canAsk ? yield* entrant.nextPass : { login: "" }
      const next = login === undefined ? undefined : yield* Effect.either(admit(hook, node, entrant, login))
      if (next !== undefined && Either.isRight(next)) terms = next.right
      else if (next?.left.permanent) {
        yield* settled(authority.grant(node, remote, { ...terms, expiresAt: authority.date() }))
        // If the client sent no login, `authorize` judged it by the HTTP headers with which it connected. In that case
        // the refusal is not permanent, because the client may reconnect with a newer cookie.
        return yield* Effect.fail<LinkEnd>({ ...next.left, permanent: login !== "" })
      }
    }
  })

  return (node) =>
    Effect.fnUntraced(function* (entrant) {
      if (entrant.remote.isTrusted) sources.release(entrant.link)
      if (authorize === undefined || entrant.remote.isTrusted) return Effect.void
      if (sources.hasFailedTooOften(entrant.link)) return yield* refuse("tooManyFailures")
      const { login } = yield* entrant.nextPass
      const terms = yield* admit(authorize, node, entrant, login ?? "")
      return renew(authorize, node, entrant, terms, login !== undefined)
    })
}
