/**
 * Which refusals of a login are final, and which may pass. The relay and the client both follow this file.
 *
 * A refusal is final only if trying again cannot help, so that a passing fault locks nobody out. The relay judges the
 * login that it was shown. The client knows where that login came from, and so whether the next one can differ.
 */
import { MAX_LOGIN_BYTES } from "../wire/Grant.js"
import type { LinkEnd } from "./Transport.js"

/** Released relays use these same words, and a client recognises a refusal by them. */
export const LOGIN_REFUSALS = {
  /** `authorize` gave `false` for a guest. */
  missing: { reason: "this room needs a login", permanent: true },
  /** `authorize` gave `false` for a login. */
  refused: { reason: "the login was refused", permanent: true },
  kicked: { reason: "the user was kicked from the room", permanent: true },
  notSpectator: { reason: "the login may not join as a spectator; it needs spectate: true", permanent: true },
  otherUser: { reason: "the login is another user's; start a new node for it", permanent: true },
  tooLong: { reason: `the login is over ${MAX_LOGIN_BYTES} bytes`, permanent: true },
  /** The app may have a newer login by the next try. */
  expired: { reason: "the login has expired" },
  /** `authorize` threw or took too long, as it does while the app's database or its login provider is down. */
  unchecked: { reason: "authorize failed; try again" },
  tooManyFailures: { reason: "too many logins from this address have failed; try again" },
  /** The app's `login` function threw, took too long, or has no session at the moment. */
  unavailable: { reason: "login failed; trying again" }
} as const satisfies Record<string, LinkEnd>

/** `authorize` gave access that breaks a limit. It would give the same again. */
export const unusableAccess = (fault: string): LinkEnd => ({
  reason: `authorize gave access that cannot be used: ${fault}`,
  permanent: true
})

/**
 * A client gives up when one and the same login has been refused as expired for this many milliseconds. An app that
 * cannot renew its login for a longer time should throw from its `login` function, which is always tried again.
 */
const EXPIRED_PATIENCE = 600_000

/** What a client knows about the login that it has shown. */
export interface Shown {
  /** The `login` option is a text, so every try will show the same. */
  readonly isFixed: boolean
  /** The `login` function gave `null`: the app has no session yet, and the client tried as a guest. */
  readonly isPending: boolean
  /** For how many milliseconds this same login has been refused as expired. */
  readonly expiredFor: number
}

export const isRefusal = (kind: keyof typeof LOGIN_REFUSALS, { reason }: LinkEnd): boolean =>
  reason.endsWith(LOGIN_REFUSALS[kind].reason)

/** The client's last word on a refusal that it got in answer to a dial. */
export const reconsidered = (end: LinkEnd, { isFixed, isPending, expiredFor }: Shown): LinkEnd => {
  if (isRefusal("missing", end) && isPending) return { ...end, permanent: false }
  if (isRefusal("expired", end) && (isFixed || expiredFor >= EXPIRED_PATIENCE)) return { ...end, permanent: true }
  return end
}
