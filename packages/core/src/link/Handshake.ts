/**
 * The handshake that opens a link between two floodmesh nodes.
 *
 * Each side sends a `Hello` without waiting for the other's. The side whose `Hello` has the greater nonce then starts a
 * Noise XX key exchange, so a transport need not say who dialled. The two hellos are the Noise prologue, so nobody in
 * between can change the version, the room or the choice of encryption.
 *
 * Each side signs the handshake hash with its identity key. It also signs with the keys derived from the room's secret
 * and from the relays' shared token, if it has those. The hash differs for every handshake, so a recorded handshake
 * cannot be replayed on another link.
 */
import { concatBytes } from "@noble/hashes/utils.js"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { Malformed, printable } from "../base/Errors.js"
import { type Eventually, settled } from "../base/Eventually.js"
import { type KeyPair, verifyProof } from "../crypto/Ed25519.js"
import { type Ciphers, Noise } from "../crypto/Noise.js"
import { randomBytes } from "../crypto/Platform.js"
import { roomKeyOf } from "../crypto/Secret.js"
import type { AgreementKey } from "../crypto/X25519.js"
import { EMPTY, toHex, toPeerId, utf8 } from "../wire/Bytes.js"
import { MAX_LOGIN_BYTES } from "../wire/Grant.js"
import * as Proto from "../wire/Proto.js"
import type { Gate } from "./Gate.js"
import type { NativeSession } from "./NativeSession.js"
import { type Counterpart, type DatabaseOffer, describe } from "./Remote.js"
import type { Link, LinkEnd, LinkListener } from "./Transport.js"

/**
 * The internal room in which linked relays tell each other which rooms they need. Only a node that proves the relays'
 * shared token may join it.
 */
export const RELAY_ROOM = "~relays"

/** The facts and keys of this node that a handshake needs. */
export interface Local {
  readonly room: string
  readonly identity: KeyPair
  readonly run: Uint8Array
  readonly staticKey: Eventually<AgreementKey>
  readonly relay: boolean
  readonly spectator?: boolean | undefined
  readonly encrypt: boolean
  /**
   * This node wants the messages published from this time on. The time is on the node's own clock, and is not adjusted
   * for time that the machine has spent asleep.
   */
  readonly since: number
  /** The key with which this node proves that it has a private room's secret. */
  readonly roomProof: KeyPair | undefined
  /** The key with which this node proves that it has the token that the operator's relays share. */
  readonly tokenProof: KeyPair | undefined
  /** Set on a relay. `key` signs users' access rights, and `guards` says whether the relay requires a login. */
  readonly authority?: { readonly key: KeyPair; readonly guards: boolean } | undefined
  /** Set if this node is a relay that keeps journals. */
  readonly database?: DatabaseOffer | undefined
}

const refusal = (reason: string): LinkEnd => ({ reason, permanent: true })

const ignore = (): void => {}

/** Sends the other end the reason for refusing its link, and closes the link, without the cost of a handshake. */
export const turnAway = (link: Link, end: LinkEnd): LinkListener => {
  queueMicrotask(() => {
    if ((link.kind ?? "native") === "native") link.send(Proto.Hello.encode({ version: Proto.VERSION, refusal: end }))
    link.close(end)
  })
  return { frame: ignore, malformed: ignore, drained: ignore, closed: ignore }
}

const wellFormed = <A>(session: NativeSession, value: A | Malformed): Effect.Effect<A, LinkEnd> => {
  if (!(value instanceof Malformed)) return Effect.succeed(value)
  session.malformed(value.message)
  return Effect.fail({ reason: `the handshake failed: ${value.message}` })
}

/**
 * Exchanges the opening `Hello` frames. Returns which side starts the Noise key exchange, the prologue for that
 * exchange, and whether the link will be encrypted.
 */
const greet = Effect.fnUntraced(function* (session: NativeSession, local: Local) {
  const nonce = randomBytes(16)
  const ours = Proto.Hello.encode({ version: Proto.VERSION, nonce, room: local.room, plain: !local.encrypt })
  session.sendHandshake(ours)
  const theirs = yield* session.nextFrame
  const hello = yield* wellFormed(session, Proto.Hello.decode(theirs))
  if (hello.refusal !== undefined) {
    const reason = `the neighbour refused the link: ${printable(hello.refusal.reason ?? "")}`
    return yield* Effect.fail<LinkEnd>({ reason, permanent: hello.refusal.permanent })
  }
  if (hello.version !== Proto.VERSION) {
    const versions = `protocol version ${hello.version ?? "none"} and this node version ${Proto.VERSION}`
    return yield* Effect.fail(refusal(`the neighbour speaks ${versions}; upgrade the older one`))
  }
  if (hello.room !== local.room) return yield* Effect.fail(refusal("the neighbour is in another room"))
  const initiator = toHex(nonce) > toHex(hello.nonce ?? EMPTY)
  return {
    initiator,
    prologue: Proto.Bundle.encode({ topic: "floodmesh", messages: initiator ? [ours, theirs] : [theirs, ours] }),
    encrypt: local.encrypt || hello.plain !== true
  }
})

const challenge = (hash: Uint8Array): Uint8Array => concatBytes(utf8("floodmesh link\0"), hash)

const prove = Effect.fnUntraced(function* (local: Local, greetedAt: number, hash: Uint8Array) {
  const sign = (key: KeyPair | undefined): Effect.Effect<Uint8Array | undefined> => settled(key?.sign(challenge(hash)))
  const guard = local.authority?.guards ? local.authority.key : undefined
  return Proto.Credentials.encode({
    id: local.identity.publicKey,
    run: local.run,
    signature: yield* sign(local.identity),
    relay: local.relay,
    uptime: Number.isFinite(local.since) ? Math.ceil(greetedAt - local.since) : undefined,
    roomProof: yield* sign(local.roomProof),
    tokenProof: yield* sign(local.tokenProof),
    authority: local.authority?.key.publicKey,
    authorityProof: yield* sign(guard),
    date: guard && (yield* Clock.currentTimeMillis),
    spectator: local.spectator || undefined,
    takesSpectators: local.relay || undefined
  })
})

/** Verifies the neighbour's credentials. Returns who the neighbour is, and the reason to refuse it if there is one. */
const judge = Effect.fnUntraced(function* (
  local: Local,
  { dialed }: Link,
  claims: Proto.Credentials,
  hash: Uint8Array,
  helloAt: number
) {
  const holds = (key: string | undefined, proof: Uint8Array | undefined): Effect.Effect<boolean> =>
    settled(key !== undefined && verifyProof(key, challenge(hash), proof))
  const roomKey = roomKeyOf(local.room)
  const authority = claims.authority?.length === 32 ? toHex(claims.authority) : undefined
  const required = claims.authorityProof !== undefined && (yield* holds(authority, claims.authorityProof))
  const remote = describe(
    {
      id: toPeerId(claims.id ?? EMPTY),
      run: toHex(claims.run ?? EMPTY),
      since: helloAt - (claims.uptime ?? Number.POSITIVE_INFINITY),
      medium: "native",
      dialed,
      isRelay: claims.relay,
      isSpectator: claims.spectator,
      hasToken: yield* holds(local.tokenProof && toHex(local.tokenProof.publicKey), claims.tokenProof),
      logins: { authority, required, date: claims.date ?? 0 }
    },
    local.relay
  )
  // A relay that has the operator's token requires other relays to prove that they have it too. It does so in every
  // room, not only in `RELAY_ROOM`, the relays' internal room. Otherwise a relay that `RELAY_ROOM` refused for lacking
  // the token could still join the other rooms as a client.
  const needsToken = local.room === RELAY_ROOM || (local.relay && remote.isRelay && local.tokenProof !== undefined)
  const checks: ReadonlyArray<readonly [passed: boolean, reason: string]> = [
    [claims.run?.length === 8 && (yield* holds(remote.id, claims.signature)), "the peer id was not proven"],
    [remote.run !== toHex(local.run), "the node dialled itself"],
    [remote.id !== toHex(local.identity.publicKey), "both ends run with one identity; give each node its own"],
    [
      local.spectator ? remote.role === "to-relay" : remote.isSpectator || !claims.spectator,
      "a spectator links only to relays"
    ],
    [!local.spectator || claims.takesSpectators === true, "the relay is too old to take spectators; upgrade it"],
    [!needsToken || remote.isTrusted, "the relays do not have the same token"],
    [
      !remote.isTrusted || (local.authority?.guards === true) === (claims.authorityProof !== undefined),
      "only one of the relays asks for logins"
    ],
    [
      roomKey === undefined ||
        remote.isTrusted ||
        remote.role === "to-relay" ||
        (yield* holds(roomKey, claims.roomProof)),
      "the room is private, and its secret was not proven"
    ]
  ]
  return { remote, fault: checks.find(([passed]) => !passed)?.[1] }
})

/** What the two ends of a link have proven to each other. */
export interface Introduction {
  readonly remote: Counterpart
  /** The ciphers that encrypt the link. Unset if both ends asked for no encryption. */
  readonly ciphers: Ciphers | undefined
  /** Why the neighbour cannot be let in, if there is a reason. */
  readonly fault: string | undefined
}

/** The cryptographic part of the handshake: the hellos, the Noise messages, and the check of the credentials. */
export const introduce = (session: NativeSession, local: Local): Effect.Effect<Introduction, LinkEnd> =>
  Effect.gen(function* () {
    const { time } = session.host
    const helloAt = time.now()
    const { initiator, prologue, encrypt } = yield* greet(session, local)
    const noise = new Noise(initiator, prologue, local.staticKey)
    const write = Effect.fnUntraced(function* (withCredentials: boolean) {
      const complete = yield* wellFormed(session, yield* settled(noise.write()))
      // The credentials must state this node's uptime at the moment when the neighbour's hello arrived. So subtract the
      // time that has passed since that moment.
      const sinceHello = time.now() - (session.greetedAt ?? helloAt)
      const credentials = withCredentials ? yield* prove(local, time.elapsed() - sinceHello, noise.hash) : EMPTY
      session.sendHandshake(complete(credentials))
    })
    const read = session.nextFrame.pipe(
      Effect.flatMap((frame) => settled(noise.read(frame))),
      Effect.flatMap((message) => wellFormed(session, message))
    )

    yield* initiator ? write(false) : Effect.zipRight(read, write(true))
    const { payload, hash } = yield* read
    if (initiator) yield* write(true)

    const claims = yield* wellFormed(session, Proto.Credentials.decode(payload))
    const { remote, fault } = yield* judge(local, session.link, claims, hash, helloAt)
    return { remote, fault, ciphers: encrypt ? noise.split() : undefined }
  })

/**
 * Runs the handshake and then the login check, `gate`. If the check passes it returns a task, which this function runs
 * for as long as the link is open. No timeout is needed here: the session closes itself if the handshake takes longer
 * than `handshakeTimeout`, and any wait for a frame then fails.
 */
export const handshake = (
  session: NativeSession,
  local: Local,
  gate: Gate,
  introduction: typeof introduce
): Effect.Effect<void> =>
  Effect.gen(function* () {
    if (local.authority?.guards) session.earlyBytes += MAX_LOGIN_BYTES
    const { remote, ciphers, fault } = yield* introduction(session, local)
    session.secure(remote, ciphers)
    if (fault !== undefined) return yield* Effect.fail(refusal(fault))
    const attend = yield* gate({
      remote,
      link: session.link,
      say: (pass) => session.say(pass),
      nextPass: session.nextPass,
      onVerdict: (listener) => {
        session.verdictListener = listener
      },
      waitsFor: (what) => {
        session.waitsFor = what
      }
    })
    session.accept(local.database)
    return attend
  }).pipe(
    // The generator above returns a task that lasts as long as the link. Run that task outside the generator, so that
    // an open link does not keep the handshake's variables in memory.
    Effect.flatten,
    Effect.catchAll((end) =>
      Effect.sync(() => {
        session.close(end)
        // If the transport has already reported the connection closed, replace its reason with the handshake's, which
        // is more informative.
        session.end = end
      })
    )
  )
