/**
 * A member's side of login. It sends the app's login to the relays that it dials. In a room with logins, it accepts a
 * link to another member only if a relay has signed a grant (a proof of login) for that member.
 */
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { ask } from "../base/Answer.js"
import type { Entrant, Gate } from "../link/Gate.js"
import type { RelayLogins } from "../link/Remote.js"
import type { LinkEnd } from "../link/Transport.js"
import type { Linking, Membership, Running, TakingTurns } from "../node/Node.js"
import { utf8 } from "../wire/Bytes.js"
import { MAX_LOGIN_BYTES } from "../wire/Grant.js"

/**
 * How many more times to look for a peer's grant (a relay's proof of its login) before refusing the link. The grant may
 * still be on its way from the relay.
 */
const LOOKS = 30
/** Milliseconds between two looks for a peer's grant. */
const LOOK_EVERY = 100

/**
 * Gets the login text from the app's `login` option, or an empty string for a guest. If that fails several times in a
 * row, only the first failure is logged.
 */
const loginOf = (node: Running & Linking): Effect.Effect<string, LinkEnd> => {
  const { login, handshakeTimeout } = node.settings
  let failures = 0
  return ask(() =>
    typeof login === "function" && !Effect.isEffect(login) ? login({ room: node.links.room }) : login
  ).pipe(
    Effect.map((answer): unknown => (Redacted.isRedacted(answer) ? Redacted.value(answer) : (answer ?? ""))),
    Effect.filterOrDieMessage((text) => typeof text === "string", "login must give text, or a Redacted of text."),
    Effect.timeout(handshakeTimeout),
    Effect.tapErrorCause((cause) => (failures++ > 0 ? Effect.void : Effect.logWarning("login failed", cause))),
    Effect.tap(() => {
      failures = 0
    }),
    Effect.catchAllCause(() => Effect.fail<LinkEnd>({ reason: "login failed; trying again" })),
    Effect.filterOrFail(
      (text) => utf8(text).length <= MAX_LOGIN_BYTES,
      (): LinkEnd => ({ reason: `the login is over ${MAX_LOGIN_BYTES} bytes`, permanent: true })
    )
  )
}

export const memberGate = (node: Running & Membership & Linking & TakingTurns): Gate => {
  const { grants } = node
  /**
   * The addresses of the relays that we dialled and that proved they hold the key which signs the room's logins. Only a
   * relay at one of these addresses may later change that key.
   */
  const guardians = new Set<string>()
  /**
   * Whether we know if the room requires logins. A node that has a `login` accepts no other member until a relay has
   * told it; a node without one starts by assuming that the room does not.
   */
  let isKnown = node.settings.login === undefined

  const fetchLogin = loginOf(node)

  const logIn = Effect.fnUntraced(function* ({ say, nextPass }: Entrant, date: number) {
    grants.setDate(date, node.time.now())
    say({ login: yield* fetchLogin })
    const answer = Effect.gen(function* () {
      const { date, renew } = yield* nextPass
      if (date !== undefined) grants.setDate(date, node.time.now())
      if (renew) say({ login: yield* Effect.orElseSucceed(fetchLogin, () => undefined) })
    })
    return Effect.forever(answer)
  })

  const meetRelay = (entrant: Entrant, { authority, required: guards, date }: RelayLogins): ReturnType<Gate> => {
    const { address } = entrant.link
    if (grants.guard !== undefined && !(guards && authority === grants.guard) && !guardians.has(address)) {
      return Effect.fail({
        reason: "this relay does not share the logins of the room's others; give all the same token"
      })
    }
    if (guards) guardians.add(address)
    grants.trust(authority, guards)
    isKnown = true
    node.wake()
    return guards ? logIn(entrant, date) : Effect.succeed(Effect.void)
  }

  const meetPeer = (entrant: Entrant, looks: number): ReturnType<Gate> =>
    Effect.suspend(() => {
      const { id, run } = entrant.remote
      const grant = grants.ofRun(id, run)
      if (grants.guard === undefined ? isKnown : grants.isLive(grant, node.time.now()))
        return Effect.succeed(Effect.void)
      if (grant?.terms.kicked) return Effect.fail({ reason: "the user was kicked from the room", permanent: true })
      if (looks > 0) return Effect.delay(meetPeer(entrant, looks - 1), LOOK_EVERY)
      return Effect.fail({ reason: "the room needs a login, and no relay has vouched for this peer" })
    })

  return (entrant) => (entrant.remote.logins ? meetRelay(entrant, entrant.remote.logins) : meetPeer(entrant, LOOKS))
}
