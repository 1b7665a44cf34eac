/**
 * Opens a native link.
 *
 * Both sides send a `Hello` at once, so a transport need not say who dialled: the greater nonce starts Noise XX. The
 * two hellos are its prologue, so nobody in between can change the version, the room or the choice of encryption.
 * Each side's Noise payload signs the handshake hash with its identity, and with the room's key and the relay token's
 * if it has them. A recording is therefore worth nothing on another link.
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

/** The room in which peered relays tell each other what they need. Only the token opens it. */
export const RELAY_ROOM = "~relays"

/** This node, as a handshake needs to know it. */
export interface Local {
  readonly room: string
  readonly identity: KeyPair
  readonly run: Uint8Array
  readonly staticKey: Eventually<AgreementKey>
  readonly relay: boolean
  readonly spectator?: boolean | undefined
  readonly encrypt: boolean
  /** The time from which this node wants messages, on its own clock, before any sleep is counted. */
  readonly since: number
  /** The key with which this node proves that it has a private room's secret. */
  readonly roomProof: KeyPair | undefined
  /** The key with which this node proves that it has the token that the operator's relays share. */
  readonly tokenProof: KeyPair | undefined
  /** For a relay's room: the key that signs grants, and whether the relay asks for a login. */
  readonly authority?: { readonly key: KeyPair; readonly guards: boolean } | undefined
  /** Set if this node is a relay that keeps journals. */
  readonly database?: DatabaseOffer | undefined
}

const refusal = (reason: string): LinkEnd => ({ reason, permanent: true })

const ignore = (): void => {}

/** Tells a link why it is not wanted, and closes it, without spending a handshake on it. */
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

/** Exchanges hellos, and gives what they settle: who starts Noise, its prologue, and whether the link is encrypted. */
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

/** Who the credentials are from, and the reason to refuse them if there is one. */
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
  // A relay with a token asks it of other relays in every room, or one that was refused as a peer could still enter the
  // rooms as a client.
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
  /** Unset if both ends asked for no encryption. */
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
      // The uptime that we report is as of the arrival of the neighbour's hello, so the time since then is taken off.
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
 * Runs the handshake, and then whatever the gate does while the link is open. It has no timeout of its own: the session
 * closes at `handshakeTimeout`, which fails the wait for the next frame.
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
      }
    })
    session.accept(local.database)
    return attend
  }).pipe(
    // Outside the generator, so that an open link keeps nothing of its handshake in memory.
    Effect.flatten,
    Effect.catchAll((end) =>
      Effect.sync(() => {
        session.close(end)
        // What the handshake learnt says more than the transport's report of the close that followed.
        session.end = end
      })
    )
  )
