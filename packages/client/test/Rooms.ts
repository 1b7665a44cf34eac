/** Relays on real sockets, and rooms from the bundle that apps get. All are closed when the test ends. */
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect, Exit, Scope } from "effect"
import { onTestFinished, vi } from "vitest"
import { proxy } from "../../transport-ws/test/Proxy.js"
import { join } from "../dist/node/index.js"

export const scoped = <A>(make: Effect.Effect<A, unknown, Scope.Scope>) => {
  const scope = Effect.runSync(Scope.make())
  onTestFinished(() => Effect.runPromise(Scope.close(scope, Exit.void)))
  return Effect.runPromise(Scope.extend(make, scope))
}

/** `line` gives a way to the relay that can be cut. */
export const startRelay = async (options = {}) => {
  const relay = await scoped(WebSocketRelay.make({ port: 0, ...options }))
  return { relay, url: `ws://127.0.0.1:${relay.port}/lobby`, line: () => scoped(proxy(relay.port)) }
}

export const text = (data: Uint8Array) => new TextDecoder().decode(data)
export const bytes = (value: string) => new TextEncoder().encode(value)

/** A room that writes down what it hears. */
export const enter = (url, options?) => {
  const room = join(url, options)
  onTestFinished(room.close)
  const [heard, direct, events] = [[], [], []]
  room.onMessage(({ data }) => heard.push(text(data)))
  room.onDirect(({ data }) => direct.push(text(data)))
  room.onEvent((event) => events.push(event))
  const drops = () => events.flatMap((event) => (event._tag === "Dropped" ? event.detail : []))
  return Object.assign(room, {
    heard,
    direct,
    events,
    drops,
    states: () => room.online.get().map(({ state }) => state)
  })
}

export const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 20_000, interval: 5 })

/** A relay that takes a login for the access itself, as JSON. */
export const withLogins = { authorize: ({ login }) => login !== undefined && JSON.parse(login) }
