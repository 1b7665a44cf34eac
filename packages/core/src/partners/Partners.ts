/** Runs the partner rule for a transport that finds its own links, and keeps the node's side of each. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { randomBytes } from "../crypto/Platform.js"
import { turnAway } from "../link/Handshake.js"
import type { Link, LinkEnd, LinkHost, LinkListener } from "../link/Transport.js"
import { type Node, NodeKey } from "../node/Node.js"
import { isPeerId } from "../wire/Bytes.js"
import { Adverts } from "./Adverts.js"
import { MAX_LISTED, type Partner, PartnerRule, TICK } from "./Rule.js"

/** A place among a node's partners, held for one dial. It ends in `attach` or in `fail`, unless it is cancelled first. */
export interface Place {
  /** Hands the node the connected link. It is a stranger's, whichever side dialled. */
  readonly attach: (link: Omit<Link, "dialed" | "kind">) => LinkListener
  /** No link came of the dial. That is no event: most candidates that fail have simply left. */
  readonly fail: () => void
}

/** What a transport does for the rule. */
export interface PartnerOptions {
  /** Names the kind of transport, such as `webrtc`. Only nodes with the same kind choose each other. */
  readonly kind: string
  /** How many links to seek: a whole number above 0. The node keeps at most twice as many. */
  readonly degree: number
  /**
   * This node's address on the transport, of up to 255 bytes, for one that discovers candidates itself. Without it the
   * candidates are the members that the room's other links reach, and their addresses are their peer ids.
   */
  readonly address?: string | undefined
  /** Starts to dial. It returns the function that cancels the dial, which is not called after `attach` or `fail`. */
  readonly dial: (address: string, place: Place) => () => void
  /** Hears what a member has sent with `signal`. */
  readonly signalled?: ((from: string, data: Uint8Array) => void) | undefined
}

/** The rule at work for one node. */
export interface Partners {
  /** Discovery has listed a candidate. One that is not listed again for 10 minutes is forgotten. */
  readonly learn: (address: string) => void
  /** A candidate dials this node. Gives its place, or nothing if it is to be refused. `cancel` is as for `dial`. */
  readonly accept: (address: string, cancel: () => void) => Place | undefined
  /** Sends a few KiB at most through the mesh, sealed, to a member's `signalled`. No app sees it. It may be lost. */
  readonly signal: (to: string, data: Uint8Array) => void
  /** Whether the node has fewer links than it seeks, so that discovery is worth hurrying. */
  readonly isShort: () => boolean
}

const random = (): number => new DataView(randomBytes(4).buffer).getUint32(0) / 2 ** 32

/** Chooses partners for the node behind `host` until the scope closes, which ends their dials and links. */
export const seekPartners = (host: LinkHost, options: PartnerOptions): Effect.Effect<Partners, never, Scope.Scope> =>
  Effect.gen(function* () {
    // The conformance suite's hosts have no node. Only this node's own partners are then known to be in its part.
    const node: Node | undefined = Object(host)[NodeKey]
    const clock = yield* Effect.clock
    const now = (): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6
    const topic = `partners ${options.kind}`
    const self = options.address ?? node?.id ?? ""
    const adverts = node && new Adverts(node, topic, self)
    /** How to end each dial or link. */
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
      // More than the rule can list would push each other out at each tick, and all look like newcomers for ever.
      const strays = [...members].filter((address) => !part.has(address)).slice(0, MAX_LISTED)
      for (const address of strays) rule.learn(address, now())
      for (const address of before) if (!members.has(address)) rule.forget(address)
      rule.tick({ part, isAlone: node ? !node.isLinked : part.size === 1 }, now())
    }
    node?.takeTurns({
      turn: (_, delivered) => {
        // Partners must not keep a node in a room that its relays have shut it out of.
        if (node.links.hasGivenUp) stop("the node was refused for good")
        // A node that had lost every link may be on another network now. That can be over between two ticks.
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
