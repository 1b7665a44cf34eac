/**
 * Mallory has a login, and breaks one rule in each test. Ada keeps the rules, and reaches the room by the same route.
 * On the direct route both hang up on the relay once it has let them in, so that the host is the first to judge them.
 *
 *   through the relay:   mallory, ada ── relay ── host         over a direct link:   mallory, ada ── host ── relay
 *                                          └───── witness                                           witness ───┘
 */
import { randomBytes } from "node:crypto"
import { type Access, type BroadcastOptions, generateSecret, Transport } from "@floodmesh/core"
import { Context, Effect, HashMap, Logger, LogLevel } from "effect"
import { describe, expect, it } from "vitest"
import { type KeyPair, keyPair } from "../../packages/core/src/crypto/Ed25519.js"
import type { Local } from "../../packages/core/src/link/Handshake.js"
import type { Node } from "../../packages/core/src/node/Node.js"
import { Notary } from "../../packages/core/src/node/Notary.js"
import { CONTROL } from "../../packages/core/src/router/queue/Lane.js"
import type { Router } from "../../packages/core/src/router/Router.js"
import { type Grant, signedText } from "../../packages/core/src/wire/Grant.js"
import { type Fields, Kind, makeSeqno, type Packet, PORTS } from "../../packages/core/src/wire/Packet.js"
import * as Proto from "../../packages/core/src/wire/Proto.js"
import {
  closable,
  eventually,
  listener,
  loginOf,
  type Member,
  member,
  memberOn,
  relayWith,
  run,
  token,
  transportTo
} from "./Members.js"

/** The private parts of a node that a cheat would change. */
interface Insides extends Node {
  readonly local: Local
  readonly ownGrant: Grant
  readonly router: Router<unknown>
  readonly notary: { readonly sealing: Uint8Array | undefined }
  readonly publisher: { readonly host: { grant: () => undefined } }
}

const insidesOf = (node: Member): Insides => Reflect.get(node, Symbol.for("@floodmesh/core/Node"))

const removeCheck = (node: Member) => {
  insidesOf(node).publisher.host.grant = () => undefined
}

/** Puts items on each of a node's links, past its router. */
const inject = (node: Member, ...items: Array<Proto.Item>) => {
  const { router, wake } = insidesOf(node)
  for (const neighbour of router.neighbours.all) for (const item of items) neighbour.send(CONTROL, item)
  wake()
}

/** Signs packets with `key`, for the room that `insider` is in. */
const authorIn = (insider: Member, key: KeyPair) => {
  const { local, notary } = insidesOf(insider)
  const sign = (fields: Fields): Proto.Item => {
    // Node signs synchronously.
    const { bytes, signature } = new Notary(local.room, key, true, notary.sealing).issue(fields) as Packet
    return { envelope: { packet: bytes, signature } }
  }
  const message = (text: string, kind: number = Kind.transient) =>
    sign({ kind, seqno: makeSeqno(randomBytes(8), 0), data: Proto.Bundle.encode({ messages: [Buffer.from(text)] }) })
  return { sign, message, messages: (text: string) => [message(text), message(text, Kind.kept)] }
}

/** A node's own grant with other terms, dated later and signed with `key`. Without one it keeps its signature. */
const forgedGrant = (node: Member, change: Proto.Terms, key?: KeyPair): Proto.Item => {
  const { ownGrant, local } = insidesOf(node)
  const terms = Proto.Terms.encode({ ...ownGrant.terms, issuedAt: ownGrant.issuedAt + 1, ...change })
  const signature = (key?.sign(signedText(local.room, terms)) as Uint8Array) ?? ownGrant.signed.signature
  return { grant: { terms, signature } }
}

// Many of these tests mostly wait for Mallory's flush, so they run side by side.
describe.concurrent.each([
  ["public", "through the relay"],
  ["public", "over a direct link"],
  ["private", "through the relay"],
  ["private", "over a direct link"]
])("in a %s room, %s", (kind, route) => {
  const isDirect = route === "over a direct link"

  /** `prepare` changes Mallory after she has logged in, and before she dials the host. */
  const roomWith = (rights: Access, prepare: (mallory: Member) => void = () => {}) =>
    Effect.gen(function* () {
      const secret = kind === "private" ? generateSecret() : undefined
      const identity = generateSecret()
      const as = (user: string, access?: Access): BroadcastOptions => ({ secret, login: loginOf({ user, ...access }) })
      const relayLog: Array<unknown> = []
      const logger = Logger.make(({ annotations }) => relayLog.push(...HashMap.values(annotations)))
      // The relay waits this long for Mallory to withdraw a packet that she made up, before it answers her flush.
      const relay = yield* relayWith({ token, retention: "20 seconds" }).pipe(
        Logger.withMinimumLogLevel(LogLevel.Debug),
        Effect.provide(Logger.replace(Logger.defaultLogger, logger))
      )
      const hostLogins: Array<string> = []
      const host = yield* listener(relay.url, {
        secret,
        login: ({ room }) => {
          hostLogins.push(room)
          return loginOf({ user: "host" })
        }
      })
      const witness = yield* member([relay.url], as("witness"))

      const enter = (options: BroadcastOptions, prepare?: (node: Member) => void) =>
        Effect.gen(function* () {
          const node = yield* memberOn(Context.make(Transport, { open: () => Effect.void }), options)
          const dial = (url: string) =>
            closable(Effect.tap(transportTo(url), ({ open }) => open(insidesOf(node).links)))
          const toRelay = yield* dial(relay.url)
          for (const it of [node, host, witness]) {
            yield* eventually(() => expect(Effect.runSync(it.presence.online).map(({ id }) => id)).toContain(node.id))
          }
          yield* eventually(() => expect(node.users()).toContain("host"))
          prepare?.(node)
          if (isDirect) {
            yield* dial(host.url)
            yield* node.awaitPeers(2)
            yield* toRelay.close
          }
          yield* eventually(() => expect(Effect.runSync(node.peers)).toEqual([isDirect ? host.id : relay.id]))
          return node
        })
      const ada = yield* enter(as("ada"))
      const mallory = yield* enter({ ...as("mallory", rights), identity }, prepare)

      /**
       * Checks that someone turned down what Mallory sent, for the reason `why`, and that the honest members have
       * nothing of hers but `allowed`. Two controls follow her packets: Ada publishes, and Mallory injects a packet
       * that Ada signed. A member that comes later gets no more from the room's history.
       */
      const expectNoEffect = (why: RegExp | undefined, allowed: ReadonlyArray<string> = []) =>
        Effect.gen(function* () {
          // A direct message needs no right, and gives her neighbour something to confirm.
          yield* insidesOf(mallory).send(Buffer.from("done"), { to: host.id })
          yield* mallory.flush
          inject(mallory, authorIn(ada, insidesOf(ada).local.identity).message("forwarded"))
          yield* ada.say("published")
          const kept = ["ada: published", ...allowed]
          for (const node of [host, witness]) {
            yield* eventually(() => expect(node.heard().sort()).toEqual(["ada: forwarded", ...kept].sort()))
          }
          const neighbours = host.messages.filter(({ user }) => user === "ada").map(({ from }) => from)
          expect(new Set(neighbours)).toEqual(new Set(isDirect ? [ada.id, mallory.id] : [relay.id]))
          const drops = () => [...relayLog, ...host.saw("Dropped").map(({ detail }) => detail)]
          if (why) yield* eventually(() => expect(drops()).toContainEqual(expect.stringMatching(why)))

          const late = yield* member([relay.url], { ...as("late"), history: "1 minute" })
          yield* eventually(() => expect(late.heard().sort()).toEqual(kept.sort()))
          for (const node of [host, witness, late]) {
            yield* eventually(() => expect(node.users()).toEqual(["ada", "host", "late", "mallory", "witness"]))
            // A node is on its own roster from its start, before a relay has named its user.
            const shown = node.changes
              .flatMap((change) => ("peer" in change ? [change.peer] : []))
              .filter(({ self, user }) => !self || user !== undefined)
            const users = new Set(shown.map(({ id, user }) => (id === mallory.id ? `mallory as ${user}` : user)))
            expect(users).toEqual(new Set(["ada", "host", "late", "mallory as mallory", "witness"]))
          }
          for (const node of [host, witness]) expect(node.heard()).toHaveLength(kept.length + 1)
        })
      return { relay, host, hostLogins, witness, ada, mallory, identity, as, expectNoEffect }
    })

  it("a reader that removes its own check gets no message to anyone", () =>
    Effect.gen(function* () {
      const { mallory, expectNoEffect } = yield* roomWith({ publish: false })
      expect(yield* Effect.flip(mallory.say("checked"))).toMatchObject({ _tag: "Forbidden" })
      removeCheck(mallory)
      yield* mallory.say("kept")
      yield* mallory.say("with a topic", "chat")
      for (const options of [{ transient: true }, { ttl: 3 }, { seqno: randomBytes(8) }]) {
        yield* mallory.publish(Buffer.from("transient"), options)
      }
      inject(mallory, ...authorIn(mallory, insidesOf(mallory).local.identity).messages("on another stream"))
      yield* expectNoEffect(/may not publish/)
    }).pipe(run))

  it.each([false, ["chat"]])("a member with publish %j gets nothing to a port", (publish) =>
    Effect.gen(function* () {
      const { mallory, ada, host, witness, expectNoEffect } = yield* roomWith({ publish })
      const heard = [host, witness].map((node) => {
        const origins: Array<string> = []
        const turn = (_, delivered) => {
          for (const { to, origin } of delivered) if (to === PORTS) origins.push(origin)
          return Number.POSITIVE_INFINITY
        }
        insidesOf(node).takeTurns({ turn, end: () => {} })
        return origins
      })
      removeCheck(mallory)
      for (const node of [mallory, ada])
        yield* insidesOf(node).send(Buffer.from("an edit"), { to: PORTS, topic: "notes" })
      yield* expectNoEffect(/may not publish/)
      expect(heard).toEqual([[ada.id], [ada.id]])
    }).pipe(run)
  )

  it("a writer gets messages only to the topics on its list", () =>
    Effect.gen(function* () {
      const { mallory, expectNoEffect } = yield* roomWith({ publish: ["chat"] })
      expect(yield* Effect.flip(mallory.say("checked", "news"))).toMatchObject({ _tag: "Forbidden", topic: "news" })
      removeCheck(mallory)
      yield* mallory.say("before", "chat")
      yield* mallory.say("off the list", "news")
      yield* mallory.say("with no topic")
      yield* mallory.publish(Buffer.from("transient"), { topic: "news", transient: true })
      yield* mallory.say("after", "chat")
      yield* expectNoEffect(/may not publish to that topic/, ["mallory: before", "mallory: after"])
    }).pipe(run))

  it("an identity that a writer makes up gets neither a message nor a place on the roster", () =>
    Effect.gen(function* () {
      const { mallory, expectNoEffect } = yield* roomWith({})
      const [key, run] = [keyPair(randomBytes(32)), randomBytes(8)]
      const { sign, messages } = authorIn(mallory, key)
      const { local, router } = insidesOf(mallory)
      const link = { slot: 1, slots: 2, peer: local.identity.publicKey, peerRun: local.run }
      // Both ends state the link, which would put the puppet on every roster in a room without logins.
      router.records.own.opened({ id: Buffer.from(key.publicKey).toString("hex"), run: run.toString("hex") } as never)
      const state = { slot: 0, slots: 2, name: "state" }
      inject(
        mallory,
        sign({ kind: Kind.record, seqno: makeSeqno(run, 1), record: state, data: Buffer.from("{}") }),
        sign({ kind: Kind.record, seqno: makeSeqno(run, 2), record: link }),
        ...messages("from a puppet")
      )
      yield* expectNoEffect(/no relay has let \w+ in/)
    }).pipe(run))

  it("a writer that claims another's user is still shown as itself", () =>
    Effect.gen(function* () {
      const { mallory, ada, expectNoEffect } = yield* roomWith({})
      const key = insidesOf(mallory).local.identity
      const ofAda = insidesOf(ada).local.identity
      inject(
        mallory,
        forgedGrant(mallory, { user: "ada" }),
        forgedGrant(mallory, { user: "ada" }, key),
        forgedGrant(mallory, { user: "ada", authority: key.publicKey }, key),
        { grant: insidesOf(ada).ownGrant.signed },
        ...authorIn(mallory, { ...key, publicKey: ofAda.publicKey }).messages("under Ada's id")
      )
      yield* mallory.say("I am Ada")
      // A relay does not tell a forger what it has noticed.
      yield* expectNoEffect(isDirect ? /a grant is not for this room/ : undefined, ["mallory: I am Ada"])
    }).pipe(run))

  it("a writer's grant from another room gives no rights in this one", () =>
    Effect.gen(function* () {
      const { relay, mallory, identity, as, expectNoEffect } = yield* roomWith({ publish: false })
      const watcher = yield* member([relay.url], { ...as("watcher"), room: "other" })
      for (const options of [{ identity }, {}]) {
        const abroad = yield* member([relay.url], { ...as("admin"), room: "other", ...options })
        yield* abroad.say("at home")
        const { ownGrant, local } = insidesOf(abroad)
        inject(mallory, { grant: ownGrant.signed }, ...authorIn(mallory, local.identity).messages("replayed"))
      }
      yield* eventually(() => expect(watcher.heard()).toEqual(["admin: at home", "admin: at home"]))
      yield* expectNoEffect(/no relay has let \w+ in/)
    }).pipe(run))

  it("a member that poses as a relay is sent no login, and can neither grant, kick nor speak for the server", () =>
    Effect.gen(function* () {
      const key = keyPair(randomBytes(32))
      const { relay, host, hostLogins, witness, ada, mallory, expectNoEffect } = yield* roomWith(
        { publish: false },
        (node) => Object.assign(insidesOf(node).local, { relay: true, authority: { key, guards: true } })
      )
      const { ownGrant, router } = insidesOf(mallory)
      const authority = key.publicKey
      removeCheck(mallory)
      inject(
        mallory,
        forgedGrant(mallory, { authority, server: true, limited: undefined }, key),
        forgedGrant(mallory, { authority: ownGrant.terms.authority, server: true, limited: undefined }, key),
        forgedGrant(ada, { authority, kicked: true }, key),
        ...authorIn(mallory, key).messages("vouched for by Mallory")
      )
      yield* mallory.say("from the server")
      // A state with no data is the mark of a relay, which rosters leave out.
      router.records.own.set("state", undefined)
      yield* expectNoEffect(/may not publish|poses as a relay/)
      for (const node of [host, witness]) {
        const { nodes } = yield* node.presence.graph
        expect(nodes.filter(({ attributes }) => attributes.relay).map(({ key }) => key)).toEqual([relay.id])
      }
      expect(hostLogins).toHaveLength(1)
    }).pipe(run))
})
