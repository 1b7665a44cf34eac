import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Redacted from "effect/Redacted"
import type * as Scope from "effect/Scope"
import type { Answer } from "../base/Answer.js"

/** Why a link ended. */
export interface LinkEnd {
  /** For events and logs, and told to the neighbour. */
  readonly reason: string
  /** Another try would end the same way, so a dialler should stop. */
  readonly permanent?: boolean | undefined
  /** The node left on purpose, so nobody needs to wait for it. Only a node can say so: `closed` ignores it. */
  readonly goodbye?: boolean | undefined
}

/** A transport's half of a connection to one neighbour. It carries whole binary frames, in order. */
export interface Link {
  /** `native` (the default) leads to a floodmesh node, `legacy` to a `@dxos/broadcast` node. `busLink` makes a `bus`. */
  readonly kind?: "native" | "legacy" | "bus"
  /** Names the other end in events and logs. It must hold no credentials. */
  readonly address: string
  /** This side chose the other. Only such a link may lead from a private room to a relay. */
  readonly dialed?: boolean
  /** For a link that came in: the machine that it came from, by which a relay limits links and failed logins. */
  readonly source?: string | undefined
  /** For a link that came in over HTTP: the request's headers, for `authorize`. */
  readonly headers?: Readonly<Record<string, string | ReadonlyArray<string> | undefined>> | undefined
  /** The transport notices by itself when the other end is gone, on both sides, so an idle link sends nothing. */
  readonly isWatched?: boolean | undefined
  /** Always takes the frame. `false` means full: the node then holds back until `drained`. */
  readonly send: (frame: Uint8Array) => boolean
  /** Called once the handshake has succeeded. Until then a transport may limit what it reads. */
  readonly opened?: () => void
  /** Called exactly once, also after `closed`. Frames already sent should still arrive. */
  readonly close: (end: LinkEnd) => void
}

/** The node's half of a link. These are plain callbacks, so that frames keep their order and cost no fiber. */
export interface LinkListener {
  /** The node keeps `frame`: do not reuse its memory. */
  readonly frame: (frame: Uint8Array) => void
  /** Something arrived that is no frame, such as text. It is reported, and the link lives on. */
  readonly malformed: (what: string) => void
  /** A link whose `send` gave `false` has room again. */
  readonly drained: () => void
  /** The connection has ended. Only the first call counts. */
  readonly closed: (end: LinkEnd) => void
}

/** What a node gives to the transport that it opens. */
export interface LinkHost {
  /** The room's name; for a private room, one that is derived from its secret. */
  readonly room: string
  /** The name under which others on a bus address this node: 16 hex digits. */
  readonly inbox: string
  /** The node closes a link that brings a larger frame; a transport can refuse it before buffering it. */
  readonly maxFrameBytes: number
  /** Hands the node a connected link. The node calls none of its methods before this has returned. */
  readonly attach: (link: Link) => LinkListener
  /**
   * Says that the transport will keep dialling a relay at this address. A journal then waits for that relay before it
   * concludes that the room has no database.
   */
  readonly willDial?: ((address: string) => void) | undefined
  /** Reports an attempt that gave no link. */
  readonly dialFailed: (address: string, end: LinkEnd) => void
  /**
   * Completes when the machine next wakes or the page is shown again. A transport can then redial without more delay.
   */
  readonly resumed?: Effect.Effect<void>
  /** Says that the transport was refused for good, and will bring no more links. The node stops once it has none. */
  readonly gaveUp?: ((end: LinkEnd) => void) | undefined
  /** Set if the node has the option `debug`. It prints what the transport is doing, which must name no credentials. */
  readonly debug?: ((text: string) => void) | undefined
}

/** A login, or `undefined` for a guest. */
export type Login = string | Redacted.Redacted<string> | undefined

/** A scoped source of links. */
export interface TransportService {
  /** The room to join when the node's options name none. */
  readonly room?: string | undefined
  /** The login to give when the node's options name none, so that nodes which share a connection can share it. */
  readonly login?: Login | ((about: { readonly room: string }) => Answer<Login | null>)
  /** Its links are a broker's channels. Relays on it then open only the rooms in which they have clients. */
  readonly isBus?: boolean | undefined
  /** Starts to attach links for `host.room`, without waiting for one, and stops when the scope closes. */
  readonly open: (host: LinkHost) => Effect.Effect<void, never, Scope.Scope>
}

/** Where a node's links come from. Handshake, encryption, keep-alive and flow control are the node's job. */
export class Transport extends Context.Tag("@floodmesh/core/Transport")<Transport, TransportService>() {
  /** One transport with the links of all. The first that names a default room names it for the whole. */
  static merge<const Layers extends ReadonlyArray<Layer.Layer<Transport, unknown, unknown>>>(
    ...layers: Layers
  ): Layer.Layer<Transport, Layer.Layer.Error<Layers[number]>, Layer.Layer.Context<Layers[number]>> {
    const merged = Effect.gen(function* () {
      const all = yield* Effect.forEach(layers, (layer) => Effect.map(Layer.build(layer), Context.get(Transport)))
      return Transport.of({
        room: all.find((transport) => transport.room !== undefined)?.room,
        login: all.find((transport) => transport.login !== undefined)?.login,
        open: (host) =>
          Effect.suspend(() => {
            const trying = new Set(all.keys())
            const gaveUp = (i: number) => (end: LinkEnd) => trying.delete(i) && trying.size === 0 && host.gaveUp?.(end)
            return Effect.forEach(all, (one, i) => one.open({ ...host, gaveUp: gaveUp(i) }), { discard: true })
          })
      })
    })
    // Iterating the tuple widens its errors and requirements to `unknown`; the signature restores them.
    return Layer.scoped(Transport, merged) as Layer.Layer<Transport, never, never>
  }
}
