import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Redacted from "effect/Redacted"
import type * as Scope from "effect/Scope"
import type { Answer } from "../base/Answer.js"

/** Why a link ended. */
export interface LinkEnd {
  /** The reason as text. It appears in events and logs, and is sent to the neighbour. */
  readonly reason: string
  /** True if another attempt to connect would end the same way, so the transport should stop redialling. */
  readonly permanent?: boolean | undefined
  /**
   * True if the node that closed the link left the room on purpose, so nobody needs to wait for it to return. Only that
   * node can say so: the flag is ignored if a transport passes it to `LinkListener.closed`.
   */
  readonly goodbye?: boolean | undefined
}

/** A transport's half of a connection to one neighbour. It carries whole binary frames, in order. */
export interface Link {
  /**
   * What the link leads to: a floodmesh node for `native`, which is the default; a `@dxos/broadcast` node for `legacy`;
   * a message broker's channel for `bus`. Use `busLink` to make a link of the last kind.
   */
  readonly kind?: "native" | "legacy" | "bus"
  /** Names the other end in events and logs. It must hold no credentials. */
  readonly address: string
  /**
   * True if this side opened the connection. This matters in a private room, because a relay does not know the room's
   * secret. A member accepts a relay there only on a link that the member opened itself.
   */
  readonly dialed?: boolean
  /** For an incoming link: identifies the remote machine. A relay limits links and failed logins for each machine. */
  readonly source?: string | undefined
  /** For a link that came in over HTTP: the request's headers, for `authorize`. */
  readonly headers?: Readonly<Record<string, string | ReadonlyArray<string> | undefined>> | undefined
  /**
   * True if the transport, at both ends of the link, detects a dead connection itself. The nodes then send no
   * keep-alives, so an idle link carries nothing.
   */
  readonly isWatched?: boolean | undefined
  /**
   * Sends a frame, and must accept it even if the send buffer is full. Return `false` when the buffer is full: the node
   * then pauses until the transport calls `LinkListener.drained`.
   */
  readonly send: (frame: Uint8Array) => boolean
  /**
   * Called once the handshake has succeeded. Until then, the transport may limit how much it reads from the connection.
   */
  readonly opened?: () => void
  /**
   * Closes the connection. The node calls this exactly once, even if the transport has already reported the connection
   * closed. Frames already sent should still arrive.
   */
  readonly close: (end: LinkEnd) => void
}

/**
 * The callbacks through which a transport tells the node what happens on a link. They are plain functions and not
 * Effects, so that frames keep their order and need no fiber.
 */
export interface LinkListener {
  /** Hands the node a frame that has arrived. The node keeps the array, so do not reuse its memory. */
  readonly frame: (frame: Uint8Array) => void
  /**
   * Call this when something other than a binary frame arrives, such as text. The node reports it, and the link stays
   * open.
   */
  readonly malformed: (what: string) => void
  /** Call this when the send buffer has room again, after `Link.send` returned `false`. */
  readonly drained: () => void
  /** The connection has ended. Only the first call counts. */
  readonly closed: (end: LinkEnd) => void
}

/** What a node gives to the transport that it opens. */
export interface LinkHost {
  /** The room's name. For a private room, this is a name derived from the room's secret. */
  readonly room: string
  /**
   * This node's address on a message broker's channel, to which other nodes send frames meant only for it: 16 hex
   * digits.
   */
  readonly inbox: string
  /**
   * The size of the largest frame that the node accepts, in bytes. The node closes a link on which a larger frame
   * arrives. A transport can use this limit to refuse such a frame before buffering it.
   */
  readonly maxFrameBytes: number
  /** Hands the node a connected link. The node calls none of the link's methods before `attach` has returned. */
  readonly attach: (link: Link) => LinkListener
  /**
   * Tells the node that the transport will keep dialling a relay at this address. Relays keep journals in a database,
   * so the node then waits for that relay before it concludes that the room has no database.
   */
  readonly willDial?: ((address: string) => void) | undefined
  /** Reports a failed attempt to connect to `address`. */
  readonly dialFailed: (address: string, end: LinkEnd) => void
  /**
   * An effect that completes when the machine next wakes from sleep, or the browser page is shown again. A transport
   * that is waiting to redial can then do so immediately.
   */
  readonly resumed?: Effect.Effect<void>
  /**
   * Reports that the transport was refused permanently and will attach no more links. The node stops once it has no
   * links left.
   */
  readonly gaveUp?: ((end: LinkEnd) => void) | undefined
  /**
   * Logs what the transport is doing. The text must contain no credentials. Set only if the node's `debug` option is
   * on.
   */
  readonly debug?: ((text: string) => void) | undefined
}

/** A login, or `undefined` for a guest. */
export type Login = string | Redacted.Redacted<string> | undefined

/** What a transport implements. It supplies a node with links until the scope in which it was opened closes. */
export interface TransportService {
  /** The room to join when the node's options name none. */
  readonly room?: string | undefined
  /** The login to use when the node's options have none. It lets nodes that share a connection share one login too. */
  readonly login?: Login | ((about: { readonly room: string }) => Answer<Login | null>)
  /**
   * True if the transport's links are channels of a message broker. A relay that uses such a transport opens only the
   * rooms in which the relay has clients.
   */
  readonly isBus?: boolean | undefined
  /**
   * Starts making links for `host.room` and passing them to `host.attach`. The effect completes without waiting for the
   * first link. The transport stops when the scope closes. If the node stops for good before its own scope closes, this
   * scope closes then, with the node's error.
   */
  readonly open: (host: LinkHost) => Effect.Effect<void, never, Scope.Scope>
}

/** Where a node's links come from. Handshake, encryption, keep-alive and flow control are the node's job. */
export class Transport extends Context.Tag("@floodmesh/core/Transport")<Transport, TransportService>() {
  /**
   * Combines several transports into one that provides the links of them all. The default room comes from the first
   * transport that has one.
   */
  static merge<const Layers extends ReadonlyArray<Layer.Layer<Transport, unknown, unknown>>>(
    ...layers: Layers
  ): Layer.Layer<Transport, Layer.Layer.Error<Layers[number]>, Layer.Layer.Context<Layers[number]>> {
    const merged = Effect.gen(function* () {
      const all = yield* Effect.forEach(layers, (layer) => Effect.map(Layer.build(layer), Context.get(Transport)))
      return Transport.of({
        room: all.find((transport) => transport.room !== undefined)?.room,
        login: all.find((transport) => transport.login !== undefined)?.login,
        isBus: all.length > 0 && all.every(({ isBus }) => isBus),
        open: (host) =>
          Effect.suspend(() => {
            const trying = new Set(all.keys())
            const gaveUp = (i: number) => (end: LinkEnd) => trying.delete(i) && trying.size === 0 && host.gaveUp?.(end)
            return Effect.forEach(all, (one, i) => one.open({ ...host, gaveUp: gaveUp(i) }), { discard: true })
          })
      })
    })
    // Iterating over `layers` widens their error and requirement types to `unknown`. The cast drops those types, and
    // this method's return type states the precise ones.
    return Layer.scoped(Transport, merged) as Layer.Layer<Transport, never, never>
  }
}
