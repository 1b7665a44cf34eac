/** One WebSocket, dialled or accepted, carried as a link from its opening to its end. */
import * as Socket from "@effect/platform/Socket"
import type { Link, LinkEnd, LinkListener } from "@floodmesh/core"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import { gather, handOver } from "./Gather.js"

/** A browser's WebSocket, or one from `ws`, which can also be torn down. */
export type RawSocket = WebSocket & { readonly terminate?: () => void }

export type Connect = (url: string, maxFrameBytes: number) => RawSocket

/** Above a native link's credit window, so that only legacy links and neighbours that cheat get this far. */
const FULL_BYTES = 2 * 2 ** 20
/** A browser's socket has no event for having drained. */
const DRAIN_POLL = 10
/** How long the other end gets to answer a close. */
const CLOSE_PATIENCE = 1000

/** A node of version 0.1.0 takes this close code for a goodbye, so a link that ends otherwise has another. */
const NORMAL = 1000
export const NO_GOODBYE = 4000

const endOf = (error: Socket.SocketError): LinkEnd => {
  if (error.reason === "Close") {
    return { reason: `the socket closed with code ${error.code}${error.closeReason ? `: ${error.closeReason}` : ""}` }
  }
  if (error.reason === "OpenTimeout") return { reason: "the socket did not open within 10 seconds" }
  // `ws` says what went wrong; a browser does not.
  const { message } = Object(error.cause)
  return { reason: message || (error.reason === "Open" ? "the socket could not be opened" : "the socket failed") }
}

/** A plain array, also of a `Buffer`. */
const viewOf = (data: ArrayBufferLike | Uint8Array): Uint8Array =>
  ArrayBuffer.isView(data) ? new Uint8Array(data.buffer, data.byteOffset, data.length) : new Uint8Array(data)

/** The timer is a real one, so that a scope also closes under a `TestClock`. */
const shut = (socket: RawSocket, goodbye: boolean): Effect.Effect<void> =>
  Effect.async((resume) => {
    if (socket.readyState === socket.CLOSED) return resume(Effect.void)
    const done = (): void => {
      clearTimeout(timer)
      socket.terminate?.()
      resume(Effect.void)
    }
    const timer = setTimeout(done, CLOSE_PATIENCE)
    socket.addEventListener("close", done)
    socket.close(goodbye ? NORMAL : NO_GOODBYE)
  })

/**
 * Runs the socket as a link until the node closes it, and gives the reason. Fails if it never became a link.
 * A socket that is already open must be paused until `attach` has run.
 */
export const carry = (
  open: () => RawSocket,
  details: Omit<Link, "send" | "close">,
  attach: (link: Link) => Effect.Effect<LinkListener>
): Effect.Effect<LinkEnd, LinkEnd> =>
  Effect.gen(function* () {
    const closed = yield* Deferred.make<LinkEnd>()
    let goodbye = false
    let listener: LinkListener | undefined
    let poll: ReturnType<typeof setInterval> | undefined
    const raw = yield* Effect.acquireRelease(
      Effect.try({ try: open, catch: (): LinkEnd => ({ reason: "this page may not open that URL", permanent: true }) }),
      (raw) => {
        clearInterval(poll)
        listener?.closed({ reason: "the transport stopped" })
        return shut(raw, goodbye)
      }
    )
    // `ws` would copy each frame to make an ArrayBuffer of it.
    if (raw.terminate === undefined) raw.binaryType = "arraybuffer"
    // `Socket` listens for one error only, and `ws` throws one that nobody listens for.
    raw.addEventListener("error", () => {})

    const checkDrained = (): void => {
      if (raw.bufferedAmount >= FULL_BYTES / 2) return
      clearInterval(poll)
      poll = undefined
      listener?.drained()
    }
    const link: Link = {
      ...details,
      send: (frame) => {
        if (raw.readyState !== raw.OPEN) return true
        raw.send(frame)
        if (raw.bufferedAmount >= FULL_BYTES) poll ??= setInterval(checkDrained, DRAIN_POLL)
        return poll === undefined
      },
      close: (end) => {
        goodbye = end.goodbye === true
        Deferred.unsafeDone(closed, Effect.succeed(end))
      }
    }

    // A dialled socket can bring its first frame in the same tick as its `open`, before any fiber has run.
    const early: Array<string | ArrayBufferLike | Uint8Array> = []
    const receive = (data: (typeof early)[number]): void => {
      if (listener === undefined) early.push(data)
      else if (typeof data === "string") listener.malformed("a text frame arrived, and only binary frames are read")
      else gather(() => listener?.frame(viewOf(data)))
    }
    const onOpen = Effect.map(attach(link), (attached) => {
      listener = attached
      for (const data of early.splice(0)) receive(data)
    })
    const socket = yield* Socket.fromWebSocket(Effect.succeed(raw), { closeCodeIsError: () => true })
    const run = socket.runRaw(receive, { onOpen: Effect.uninterruptible(onOpen) }).pipe(
      Effect.catchAll((error) => {
        if (listener === undefined) return Effect.fail(endOf(error))
        handOver()
        listener.closed(endOf(error))
        return Effect.void
      }),
      Effect.zipRight(Effect.never)
    )
    return yield* Effect.raceFirst(Deferred.await(closed), run)
  }).pipe(Effect.scoped)
