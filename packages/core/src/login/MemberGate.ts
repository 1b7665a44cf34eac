/** A member's side of login: it answers the relays that it dialled, and lets in only those whom they have let in. */
import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { ask } from "../base/Answer.js"
import type { Entrant, Gate } from "../link/Gate.js"
import type { RelayLogins } from "../link/Remote.js"
import type { LinkEnd } from "../link/Transport.js"
import type { Node } from "../node/Node.js"
import { utf8 } from "../wire/Bytes.js"
import { MAX_LOGIN_BYTES } from "../wire/Grant.js"

/** A neighbour's grant may still be on its way from a relay. It is looked for so many times, this far apart. */
const LOOKS = 30
const LOOK_EVERY = 100

/** Runs the app's `login`. A guest's is empty. Of a run of failures, only the first is logged. */
const loginOf = (node: Node): Effect.Effect<string, LinkEnd> => {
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

export const memberGate = (node: Node): Gate => {
  const { grants } = node
  /** The addresses, all of them dialled, at which a relay has proven the room's key. Only they may change it. */
  const guardians = new Set<string>()
  /** A node with a login trusts nobody until a relay has said whether the room has logins. */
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
