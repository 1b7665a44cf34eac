import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as FiberSet from "effect/FiberSet"
import * as Layer from "effect/Layer"
import * as Random from "effect/Random"
import type * as Scope from "effect/Scope"
import { type InvalidOption, invalid } from "../base/Errors.js"
import { type LinkHost, Transport } from "../link/Transport.js"
import { checkDuration } from "../node/Options.js"
import { type Medium, MemoryEnd, REDIAL_DELAY } from "./MemoryLink.js"

const UNLIMITED = Number.POSITIVE_INFINITY

/** The simulated delay, loss and bandwidth of an in-memory link. */
export interface MemoryLinkOptions {
  /**
   * How long a frame takes to arrive, on the Effect `Clock`. By default there is no delay, so frames arrive even while
   * a `TestClock` stands still.
   */
  readonly delay?: Duration.DurationInput | undefined
  /**
   * The probability, from 0 to 1, that a frame is lost. A lost frame breaks the link, because a link never skips a
   * frame. Default 0.
   */
  readonly loss?: number | undefined
  /**
   * The bandwidth in bytes per second. Give one number for both directions, or give `up` for frames from the node that
   * dials and `down` for frames to that node. Default: no limit.
   */
  readonly rate?: number | { readonly up?: number | undefined; readonly down?: number | undefined } | undefined
}

/** The default delay, loss and bandwidth for the network's links, and the seed that decides which frames are lost. */
export interface MemoryNetworkOptions extends MemoryLinkOptions {
  /** The seed of the random choice of which frames are lost. Default 0. */
  readonly seed?: number | undefined
}

/** An in-memory network for tests. Nodes attach to it by name, and the test makes and breaks the links between them. */
export interface MemoryNetwork {
  /** The transport for the node called `name`. A node that restarts under the same name is linked to the same peers. */
  readonly transport: (name: string) => Layer.Layer<Transport>
  /**
   * Makes node `a` dial node `b` whenever both are running and in the same room. If the link breaks, `a` redials after
   * 100 ms, unless the link was closed permanently. `connect` does not wait for the link to open. Calling it again for
   * the same nodes changes the link's options.
   */
  readonly connect: (a: string, b: string, options?: MemoryLinkOptions) => Effect.Effect<void, InvalidOption>
  /**
   * Undoes `connect` for the two nodes, whichever of them dialled. Both are told immediately that the link has closed,
   * and frames in flight are dropped.
   */
  readonly disconnect: (a: string, b: string) => Effect.Effect<void>
  /** Silently discards all traffic between the two nodes until `heal`. Neither node is told. */
  readonly silence: (a: string, b: string) => Effect.Effect<void>
  /**
   * Splits the network into groups of node names, and breaks the links between groups until `heal` or the next
   * `partition`. The nodes that are not listed form one more group.
   */
  readonly partition: (...groups: ReadonlyArray<ReadonlyArray<string>>) => Effect.Effect<void>
  /**
   * Undoes `partition` and every `silence`, and immediately redials the links that are down. A link that lost frames
   * while it was silenced is broken and then redialled.
   */
  readonly heal: Effect.Effect<void>
}

interface Conditions {
  readonly delay: number
  readonly loss: number
  readonly up: number
  readonly down: number
}

/**
 * What one call of `connect` sets up between two node names. It can hold several links, because several nodes can
 * share the transport of one name. For example, a relay runs a node for each of its rooms on one transport.
 */
interface Route {
  readonly from: string
  readonly to: string
  conditions: Conditions
  silent: boolean
  /** The links between `from` and `to` that still have an open end, each represented by the end that dialled. */
  readonly links: Set<MemoryEnd>
  /** The links that were closed permanently and must not be dialled again, each represented by the end that dialled. */
  readonly refused: Set<MemoryEnd>
}

const conditionsOf = (options: MemoryLinkOptions, defaults: Conditions): Either.Either<Conditions, InvalidOption> => {
  const { delay = defaults.delay, loss = defaults.loss, rate = {} } = options
  const { up = defaults.up, down = defaults.down } = typeof rate === "object" ? rate : { up: rate, down: rate }
  if (!(up > 0 && down > 0)) return Either.left(invalid("rate", "a number of bytes a second, above 0"))
  if (!(loss >= 0 && loss <= 1)) return Either.left(invalid("loss", "a number from 0 to 1"))
  return Either.map(checkDuration("delay", delay, true), (delay) => ({ delay, loss, up, down }))
}

const make = (options: MemoryNetworkOptions = {}): Effect.Effect<MemoryNetwork, InvalidOption, Scope.Scope> =>
  Effect.gen(function* () {
    const defaults = yield* conditionsOf(options, { delay: 0, loss: 0, up: UNLIMITED, down: UNLIMITED })
    const clock = yield* Effect.clock
    const start = clock.unsafeCurrentTimeNanos()
    const random = Random.make(options.seed ?? 0)
    const run = yield* FiberSet.makeRuntime<never, void, never>()
    const hosts = new Map<string, Set<LinkHost>>()
    const routes = new Map<string, Route>()
    let groupOf = new Map<string, number>()

    const keyOf = (from: string, to: string): string => JSON.stringify([from, to])
    const between = (a: string, b: string): Array<Route> =>
      [keyOf(a, b), keyOf(b, a)].flatMap((key) => routes.get(key) ?? [])
    const touching = (name: string): Array<Route> =>
      [...routes.values()].filter(({ from, to }) => from === name || to === name)
    const parted = ({ from, to }: Route): boolean => groupOf.get(from) !== groupOf.get(to)
    const fork = (effect: Effect.Effect<void>): void => void run(Effect.interruptible(effect))

    const mediumOf = (route: Route): Medium => ({
      fork,
      now: () => Number(clock.unsafeCurrentTimeNanos() - start) / 1e6,
      delay: () => route.conditions.delay,
      rate: (up) => route.conditions[up ? "up" : "down"],
      silent: () => route.silent,
      breaks: Effect.map(random.next, (chance) => chance < route.conditions.loss),
      released: (end, { permanent }) => {
        if (end.other.released) route.links.delete(end.dialed ? end : end.other)
        if (!end.dialed) return
        const redial = Effect.sync(() => dial(route))
        if (permanent) route.refused.add(end)
        else fork(Effect.delay(redial, REDIAL_DELAY))
      }
    })

    const dial = (route: Route): void => {
      if (routes.get(keyOf(route.from, route.to)) !== route || route.silent || parted(route)) return
      const settled = [...route.refused, ...[...route.links].filter((end) => !end.released)]
      for (const from of hosts.get(route.from) ?? []) {
        for (const to of hosts.get(route.to) ?? []) {
          if (from.room !== to.room || settled.some((end) => end.host === from && end.other.host === to)) continue
          const [near, far] = MemoryEnd.pair(from, to, mediumOf(route))
          route.links.add(near)
          near.attach(`memory:${route.to}`)
          far.attach(`memory:${route.from}`)
        }
      }
    }

    const sever = (route: Route, reason: string, which: (link: MemoryEnd) => boolean = () => true): void => {
      for (const link of [...route.links].filter(which)) {
        route.links.delete(link)
        link.sever(reason)
      }
    }

    const remove = (route: Route, reason: string): void => {
      routes.delete(keyOf(route.from, route.to))
      sever(route, reason)
    }

    const join = (name: string, host: LinkHost): void => {
      hosts.set(name, (hosts.get(name) ?? new Set<LinkHost>()).add(host))
      for (const route of touching(name)) dial(route)
    }

    const leave = (name: string, host: LinkHost): void => {
      hosts.get(name)?.delete(host)
      if (hosts.get(name)?.size === 0) hosts.delete(name)
      const ownEnds = (link: MemoryEnd): Array<MemoryEnd> => [link, link.other].filter((end) => end.host === host)
      for (const { links, refused } of touching(name)) {
        for (const end of [...links].flatMap(ownEnds)) end.stop()
        for (const link of refused) if (ownEnds(link).length > 0) refused.delete(link)
      }
    }

    yield* Effect.addFinalizer(() =>
      Effect.sync(() => {
        for (const route of routes.values()) remove(route, "the network closed")
      })
    )

    return {
      transport: (name) =>
        Layer.succeed(Transport, {
          open: (host) =>
            Effect.acquireRelease(
              Effect.sync(() => join(name, host)),
              () => Effect.sync(() => leave(name, host))
            )
        }),
      connect: Effect.fnUntraced(function* (from, to, options = {}) {
        const conditions = yield* conditionsOf(options, defaults)
        const key = keyOf(from, to)
        const route = routes.get(key) ?? { from, to, conditions, silent: false, links: new Set(), refused: new Set() }
        routes.set(key, route)
        route.conditions = conditions
        route.refused.clear()
        dial(route)
      }),
      disconnect: (a, b) =>
        Effect.sync(() => {
          for (const route of between(a, b)) remove(route, "the link was disconnected")
        }),
      silence: (a, b) =>
        Effect.sync(() => {
          for (const route of between(a, b)) route.silent = true
        }),
      partition: (...groups) =>
        Effect.sync(() => {
          groupOf = new Map(groups.flatMap((names, group) => names.map((name) => [name, group])))
          for (const route of routes.values()) {
            if (parted(route)) sever(route, "the network was partitioned")
            else dial(route)
          }
        }),
      heal: Effect.sync(() => {
        groupOf = new Map()
        for (const route of routes.values()) {
          route.silent = false
          sever(route, "the link lost frames", (link) => link.spoilt || link.other.spoilt)
          dial(route)
        }
      })
    }
  })

/** Makes in-memory networks. Each lasts as long as its scope, and uses the `Clock` of the fiber that made it. */
export const MemoryNetwork = {
  /** Makes a network that has no nodes yet. */
  make
}
