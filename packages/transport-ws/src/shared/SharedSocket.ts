/**
 * The client's side of a shared socket to one relay. It is dialled while any room wants it, by one loop for all of them, and
 * each room then opens a channel on it. A relay that does not share sockets answers with something else than its greeting,
 * and the rooms then dial a socket each. They also do so if a proxy refuses the shared socket's path but not theirs.
 */
import type { Link, LinkEnd, LinkHost } from "@floodmesh/core"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as FiberId from "effect/FiberId"
import type * as Scope from "effect/Scope"
import { mayBeRefusal } from "#connect"
import type { SocketEnd } from "../Connection.js"
import { type Carrier, carry, dial } from "../Dialer.js"
import { addressOf, withRoom } from "../Url.js"
import { MAX_SHARED_FRAME, Multiplexer, SHARED_PATH } from "./Multiplexer.js"

/** How many rooms may be in their handshake at once, so that on a slow line each is done within its time. */
const HANDSHAKES = 16
/** How long the relay may take to greet, in milliseconds. */
const GREETING_PATIENCE = 10_000
/** For how many milliseconds the rooms dial sockets of their own, before the relay is asked again whether it shares one. */
const SEPARATE_FOR = 60_000
/** A socket is replaced before its channels' numbers could be mistaken for another protocol. */
const MAX_CHANNELS = 2 ** 24 - 1

/**
 * For how many milliseconds a room waits for a place on a socket that has the relay's most rooms, and how often it
 * looks. An app that swaps one room for another need not wait for the old one to close, which takes up to 2 s by
 * default.
 */
const PLACE_PATIENCE = 2500
const PLACE_POLL = 20

const NOT_SHARED: LinkEnd = { reason: "the relay does not share a socket among rooms", permanent: true }
const UNWANTED: LinkEnd = { reason: "no room is left on the connection", permanent: true, goodbye: true }

const ignore = (): void => {}

/** Closes a link as soon as it has opened. */
const hangUp: LinkHost["attach"] = (link) => {
  link.close(UNWANTED)
  return { frame: ignore, malformed: ignore, drained: ignore, closed: ignore }
}

export class SharedSocket {
  /** The nodes that want a link, and those of them that wait for the socket. */
  private readonly hosts = new Set<LinkHost>()
  private readonly waiting = new Set<LinkHost>()
  /** While anything holds it, an open socket stays open with no room on it. */
  private holds = 0
  private dialling: Fiber.RuntimeFiber<unknown> | undefined
  /** It is set once the relay has greeted. */
  private multiplexer: Multiplexer | undefined
  /** Resets the pause between dials. That waits for a room to get in, since a relay that is stopping still greets. */
  private onRoomOpened: (() => void) | undefined
  private channels = 0
  private maxRooms = Number.POSITIVE_INFINITY
  private separateUntil = 0
  /** Why the socket cannot be dialled at all, if that is so. */
  private refusal: LinkEnd | undefined
  private readonly changed = Effect.unsafeMakeLatch()
  private readonly handshakes = Effect.unsafeMakeSemaphore(HANDSHAKES)

  constructor(private readonly base: URL) {}

  readonly hold: Effect.Effect<void, never, Scope.Scope> = Effect.acquireRelease(
    Effect.sync(() => void this.holds++),
    () =>
      Effect.suspend(() => {
        this.holds--
        return this.stopIfUnwanted()
      })
  )

  /**
   * Keeps a room's link up until it is refused for good. `review` may change how each try has ended. A socket has the
   * cookies of when it was dialled, so a room that an earlier socket's cookie does not open tries one of its own.
   */
  serve(
    host: LinkHost,
    blamesCookie: (end: SocketEnd) => boolean,
    review: (end: SocketEnd, wasOpen: boolean) => SocketEnd
  ): Effect.Effect<LinkEnd> {
    const carrier: Carrier = (_, url, details) =>
      Effect.suspend(() => {
        let wasOpen = false
        const opened = (): void => {
          wasOpen = true
          details.opened?.()
        }
        const isEarlier = this.multiplexer !== undefined
        return Effect.flatMap(this.carry(host, url, { ...details, opened }), (end) =>
          isEarlier && !wasOpen && blamesCookie(end) ? carry(host, url, details) : Effect.succeed(review(end, wasOpen))
        )
      })
    return Effect.acquireUseRelease(
      Effect.sync(() => this.hosts.add(host)),
      () => dial(host, withRoom(this.base, host.room), "native", carrier),
      () => Effect.suspend(() => (this.hosts.delete(host) ? this.stopIfUnwanted() : Effect.void))
    )
  }

  /** Closes the socket, so that all its rooms come back on a new one. */
  replace(reason: string): void {
    this.multiplexer?.close({ reason })
  }

  /** Closes the socket if no room is on it. An open one is kept for the next room while `isHeld`. */
  stopIfUnwanted(isHeld = this.holds > 0): Effect.Effect<void> {
    const { dialling, hosts, multiplexer } = this
    if (dialling === undefined || hosts.size > 0 || (isHeld && multiplexer !== undefined)) return Effect.void
    this.dialling = undefined
    multiplexer?.close(UNWANTED)
    return Effect.asVoid(Fiber.interrupt(dialling))
  }

  private readonly carry: Carrier = (host, url, details) =>
    Effect.gen(this, function* () {
      for (;;) {
        if (this.multiplexer !== undefined) return yield* this.carryOn(this.multiplexer, host, details)
        if (this.refusal !== undefined) return yield* Effect.fail(this.refusal)
        if (performance.now() < this.separateUntil) return yield* carry(host, url, details)
        host.debug?.("waiting for the shared socket")
        this.waiting.add(host)
        if (this.dialling === undefined) yield* Effect.uninterruptible(this.start)
        yield* Effect.ensuring(
          this.changed.await,
          Effect.sync(() => this.waiting.delete(host))
        )
      }
    })

  private carryOn(
    multiplexer: Multiplexer,
    host: LinkHost,
    details: Omit<Link, "send" | "close">
  ): Effect.Effect<LinkEnd> {
    return Effect.gen(this, function* () {
      const [settled, ended] = [Effect.unsafeMakeLatch(), Deferred.unsafeMake<LinkEnd>(FiberId.none)]
      const opened = (): void => {
        settled.unsafeOpen()
        this.onRoomOpened?.()
        details.opened?.()
      }
      const open = Effect.sync(() => {
        if (this.channels === MAX_CHANNELS) multiplexer.close({ reason: "the socket has carried too many rooms" })
        const number = ++this.channels
        const channel = multiplexer.add(number)
        const close = (end: LinkEnd): void => {
          channel.close(end)
          settled.unsafeOpen()
          Deferred.unsafeDone(ended, Effect.succeed(end))
        }
        const link: Link = { isWatched: true, ...details, opened, send: (frame) => channel.send(frame), close }
        multiplexer.say({ open: number, room: host.room })
        const listener = host.attach(link)
        channel.listen(listener)
        return { link, listener }
      })
      const stopped = { reason: "the transport stopped" }
      const attach = Effect.acquireRelease(open, ({ link, listener }) =>
        Effect.sync(() => [listener.closed(stopped), link.close(stopped)])
      )
      const giveUpAt = performance.now() + PLACE_PATIENCE
      const whenFree: typeof attach = Effect.suspend(() =>
        multiplexer.size >= this.maxRooms && performance.now() < giveUpAt ? Effect.delay(whenFree, PLACE_POLL) : attach
      )
      yield* this.handshakes.withPermits(1)(Effect.zipRight(whenFree, settled.await))
      return yield* Deferred.await(ended)
    }).pipe(Effect.scoped)
  }

  /** Starts the loop that dials. It ends when the socket is not shared, or is lost while no room wants it. */
  private readonly start: Effect.Effect<void> = Effect.gen(this, function* () {
    const resumed = Effect.suspend(() => [...this.hosts].find((host) => host.resumed)?.resumed ?? Effect.never)
    const debug = (): LinkHost["debug"] => this.debug
    const host: LinkHost = {
      get debug() {
        return debug()
      },
      room: SHARED_PATH,
      inbox: "",
      maxFrameBytes: MAX_SHARED_FRAME,
      resumed,
      attach: (link) => this.greet(link),
      dialFailed: (_, end) => this.failed(end)
    }
    const loop = Effect.map(dial(host, withRoom(this.base, SHARED_PATH), "native", this.makeCarrier()), (end) => {
      if (end !== NOT_SHARED && end !== UNWANTED) this.refusal = end
      if (this.dialling === fiber) this.dialling = undefined
      this.signal()
    })
    const fiber: Fiber.RuntimeFiber<void> = yield* Effect.forkDaemon(Effect.interruptible(loop))
    this.dialling = fiber
  })

  /**
   * Makes the carrier that dials the shared socket. When a dial fails, a proxy may be refusing only that path. To find out,
   * the carrier tests a room's own path: at once after the first failure, and later in place of every second dial. It takes
   * the rooms in turn, since a proxy may refuse some of them too.
   */
  private makeCarrier(): Carrier {
    let failures = 0
    let tests = 0
    let isTestDue = false
    const isSuspect = ({ reason, permanent }: SocketEnd): boolean => !permanent && mayBeRefusal(reason)
    return (host, url, details) => {
      const shared = Effect.tap(carry(host, url, details), () => {
        failures = 0
      })
      const test = Effect.suspend(() => {
        isTestDue = false
        const own = withRoom(url, [...this.hosts][tests++ % this.hosts.size]?.room ?? "")
        return Effect.zipRight(
          carry({ ...host, attach: hangUp }, own, { address: addressOf(own) }),
          // The room's path is open. The relay may only just have come back, so the shared path gets one more try.
          Effect.catchIf(shared, isSuspect, () => Effect.sync(() => this.separate()))
        )
      })
      const onSuspect = (end: SocketEnd): Effect.Effect<SocketEnd, SocketEnd> => {
        isTestDue = true
        return failures++ === 0 && !end.retryAfter ? test : Effect.fail(end)
      }
      return Effect.suspend(() => (isTestDue ? test : Effect.catchIf(shared, isSuspect, onSuspect)))
    }
  }

  /** Lets each room dial a socket of its own for a while. Returns the reason that ends the dialling of the shared one. */
  private separate(): LinkEnd {
    this.debug?.(NOT_SHARED.reason)
    this.separateUntil = performance.now() + SEPARATE_FOR
    return NOT_SHARED
  }

  /** What concerns the socket is printed once, by the first room that has the option `debug`. */
  private get debug(): LinkHost["debug"] {
    const debug = [...this.hosts].find((host) => host.debug)?.debug
    return debug && ((text) => debug(`shared socket: ${text}`))
  }

  private greet(link: Link): Multiplexer {
    const close = (end: LinkEnd): void => link.close(this.hosts.size === 0 ? UNWANTED : end)
    const multiplexer: Multiplexer = new Multiplexer(
      { ...link, close },
      {
        notice: ({ maxRooms = Number.POSITIVE_INFINITY, linkTimeout, paced }) => {
          if (typeof linkTimeout !== "number" || this.multiplexer === multiplexer) return
          if (paced) multiplexer.say({ paced })
          multiplexer.watch(Math.min(2 ** 31, Math.max(100, linkTimeout)))
          this.multiplexer = multiplexer
          this.channels = 0
          this.maxRooms = maxRooms
          this.onRoomOpened = link.opened
          this.signal()
        },
        garbled: () =>
          multiplexer.close(
            this.multiplexer === multiplexer ? { reason: "the relay sent a garbled frame" } : this.separate()
          ),
        ended: (end) => {
          if (this.multiplexer === multiplexer) this.multiplexer = undefined
          else if (end !== NOT_SHARED) this.failed(end)
        }
      }
    )
    multiplexer.watch(GREETING_PATIENCE)
    return multiplexer
  }

  /** Tells each room that waits for the socket why it has none. */
  private failed({ reason, permanent }: LinkEnd): void {
    if (permanent) return
    for (const host of this.waiting) host.dialFailed(addressOf(withRoom(this.base, host.room)), { reason })
  }

  private signal(): void {
    this.changed.unsafeOpen()
    this.changed.unsafeClose()
  }
}
