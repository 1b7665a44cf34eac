/**
 * Connects a peer-to-peer transport, such as WebRTC or Hyperswarm, to `PartnerRule`, which chooses the peers to link to
 * (the partners). It starts and cancels dials, and hands the resulting links to the node.
 */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { randomBytes } from "../crypto/Platform.js"
import { turnAway } from "../link/Handshake.js"
import type { Link, LinkEnd, LinkHost, LinkListener } from "../link/Transport.js"
import { type Linking, type Membership, NodeKey, type Running, type Sending, type TakingTurns } from "../node/Node.js"
import { isPeerId } from "../wire/Bytes.js"
import { Adverts } from "./Adverts.js"
import { MAX_LISTED, type Partner, PartnerRule, TICK } from "./Rule.js"

/**
 * A slot reserved for one connection attempt. The transport must finish it by calling `attach` or `fail`, unless the
 * attempt is cancelled first.
 */
export interface Place {
  /**
   * Hands the connected link to the node. The node treats the peer as untrusted and applies its limits to the link,
   * whichever side dialled.
   */
  readonly attach: (link: Omit<Link, "dialed" | "kind">) => LinkListener
  /**
   * Reports that the attempt failed. The app gets no event, because most peers that cannot be dialled have simply left.
   */
  readonly fail: () => void
}

/** What a transport passes to `seekPartners`: its settings, and the functions by which it dials peers. */
export interface PartnerOptions {
  /** Names the kind of transport, such as `webrtc`. Only nodes with the same kind choose each other. */
  readonly kind: string
  /** How many links the node tries to have: a whole number above 0. It keeps at most twice that many. */
  readonly degree: number
  /**
   * This node's address on the transport, of up to 255 bytes. Set it if the transport discovers peers itself. If it is
   * unset, peer ids serve as addresses, and the node picks peers to dial from the members that it can already reach.
   */
  readonly address?: string | undefined
  /**
   * Starts dialling a peer, and returns a function that cancels the attempt. That function is never called after
   * `place.attach` or `place.fail`.
   */
  readonly dial: (address: string, place: Place) => () => void
  /** Called with the data that another member has sent to this node with `Partners.signal`. */
  readonly signalled?: ((from: string, data: Uint8Array) => void) | undefined
}

/** What `seekPartners` returns. The transport uses it to report the peers that it finds and the peers that dial in. */
export interface Partners {
  /**
   * Call this when discovery finds a peer that could be dialled. A peer that is not reported again for 10 minutes is
   * forgotten.
   */
  readonly learn: (address: string) => void
  /**
   * Call this when a peer dials this node. Returns a slot for the connection, or `undefined` if the transport must
   * refuse it. `cancel` is called if the node abandons the attempt before `attach` or `fail`.
   */
  readonly accept: (address: string, cancel: () => void) => Place | undefined
  /**
   * Sends up to a few KiB, such as a WebRTC offer, to a member's `signalled` callback over the existing links. The data
   * is encrypted, hidden from apps, and may be lost.
   */
  readonly signal: (to: string, data: Uint8Array) => void
  /** Whether the node has fewer links than it wants, in which case the transport should look for peers more often. */
  readonly isShort: () => boolean
}

const random = (): number => new DataView(randomBytes(4).buffer).getUint32(0) / 2 ** 32

/**
 * Chooses the peers that the node behind `host` links to directly, and keeps those links up until the scope closes.
 * Closing the scope ends all its dials and links.
 */
export const seekPartners = (host: LinkHost, options: PartnerOptions): Effect.Effect<Partners, never, Scope.Scope> =>
  Effect.gen(function* () {
    // `node` is undefined in the conformance tests for transports, because their `host` has no real node behind it.
    // There is no network graph then, so the only peers known to be reachable are those that we have linked to.
    const node: (Running & Sending & Membership & Linking & TakingTurns) | undefined = Object(host)[NodeKey]
    const clock = yield* Effect.clock
    const now = (): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6
    const topic = `partners ${options.kind}`
    const self = options.address ?? node?.id ?? ""
    const adverts = node && new Adverts(node, topic, self)
    /** For each peer that we are connecting to or linked to, the function that cancels its dial or closes its link. */
    const endings = new Map<Partner, (reason: string) => void>()
    let members = new Set<string>()
    let isOver = false
    let wasLinked = false

    const placeFor = (partner: Partner): Place => {
      const ended = ({ permanent, goodbye }: Partial<LinkEnd> = {}): void => {
        endings.delete(partner)
        rule.ended(partner, permanent === true || goodbye === true, now())
      }
      return {
        fail: () => ended(),
        attach: (link) => {
          endings.delete(partner)
          if (isOver || !rule.place(partner, now())) return turnAway(link, { reason: "the node has enough partners" })
          const listener = host.attach({
            address: link.address,
            send: (frame) => link.send(frame),
            opened: () => {
              partner.open = true
              link.opened?.()
            },
            close: (end) => {
              ended(end)
              link.close(end)
            }
          })
          endings.set(partner, (reason) => listener.closed({ reason }))
          return listener
        }
      }
    }
    const drop = (partner: Partner, reason: string): void => {
      const end = endings.get(partner)
      endings.delete(partner)
      end?.(reason)
    }
    const dial = (partner: Partner): void => {
      const cancel = options.dial(partner.address, placeFor(partner))
      if (rule.partners.get(partner.address) === partner && !partner.placed) endings.set(partner, cancel)
    }
    const rule = new PartnerRule(self, options.degree, random, { dial, drop })
    const linked = (): Array<string> =>
      [...rule.partners.values()].flatMap(({ open, address }) => (open ? address : []))

    const stop = (reason: string): void => {
      isOver = true
      for (const partner of endings.keys()) drop(partner, reason)
    }

    const tick = (): void => {
      if (isOver || node?.stopped !== undefined) return
      const part = new Set([self, ...linked()])
      const before = members
      members = new Set()
      for (const { id, address, isNear } of adverts?.read() ?? []) {
        if (options.address === undefined && address !== id) continue
        if (isNear) part.add(address)
        if (options.address === undefined) members.add(address)
      }
      // The members that we reach only through a relay are candidates to dial, so report them to `rule`. Report at most
      // `MAX_LISTED`, which is all that `rule` remembers. With more, the candidates would evict each other from its
      // list at every tick, and `rule` would always treat them as newly discovered.
      const strays = [...members].filter((address) => !part.has(address)).slice(0, MAX_LISTED)
      for (const address of strays) rule.learn(address, now())
      for (const address of before) if (!members.has(address)) rule.forget(address)
      rule.tick({ part, isAlone: node ? !node.isLinked : part.size === 1 }, now())
    }
    node?.takeTurns({
      turn: (_, delivered) => {
        // A node that the relays have refused permanently must not stay in the room through its direct links.
        if (node.links.hasGivenUp) stop("the node was refused for good")
        // A node that regains a link after losing all its links may now be on another network, so forget past dial
        // failures. We check here, and not on the periodic timer, because a short outage can fall between two of the
        // timer's ticks.
        if (node.isLinked && !wasLinked) rule.forgive()
        wasLinked = node.isLinked
        for (const message of delivered) {
          if (message.topic === topic && message.to === node.id && !isOver)
            options.signalled?.(message.origin, message.data)
        }
        return Number.POSITIVE_INFINITY
      },
      end: () => {
        for (const partner of endings.keys()) if (!partner.open) drop(partner, "the node has stopped")
      }
    })
    yield* Effect.addFinalizer(() =>
      Effect.sync(() => {
        stop("the transport stopped")
        if (node?.stopped === undefined) adverts?.withdraw()
      })
    )
    const forever = (step: Effect.Effect<void>): Effect.Effect<unknown, never, Scope.Scope> =>
      Effect.forkScoped(Effect.interruptible(Effect.forever(step)))
    yield* forever(Effect.zipRight(Effect.sync(tick), Effect.sleep(TICK)))
    yield* forever(Effect.map(host.resumed ?? Effect.never, () => rule.forgive()))

    return {
      learn: (address) => rule.learn(address, now()),
      accept: (address, cancel) => {
        const partner = isOver ? undefined : rule.accept(address, now(), false)
        if (partner !== undefined) endings.set(partner, cancel)
        return partner && placeFor(partner)
      },
      signal: (to, data) => {
        if (isPeerId(to) && node?.canSealFor(to)) node.post(data, { to, topic })
      },
      isShort: () => linked().length < options.degree
    }
  })
