import { type InvalidOption, NodeStopped, type Transport } from "@floodmesh/core"
import { invalid } from "@floodmesh/core/internal"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import type { Connection, ConnectOptions } from "./Connection.js"
import { coded } from "./Errors.js"
import { requireOptions } from "./Layer.js"
import type { openRoom } from "./OpenRoom.js"
import type { Room } from "./Room.js"

/** The options that each room has for itself. */
const OF_A_ROOM = ["room", "state", "stateSchema", "secret"]

/** A connection whose rooms share the transport that `transportWith` makes. `enter` starts each of them. */
export const connectionOn = (
  transportWith: (login: ConnectOptions["login"]) => Layer.Layer<Transport, InvalidOption>,
  options: ConnectOptions,
  enter: typeof openRoom
): Connection => {
  requireOptions(options)
  const misplaced = OF_A_ROOM.find((name) => Object(options)[name] !== undefined)
  if (misplaced !== undefined) throw invalid(misplaced, "given to join, and not to connect")
  const { login, ...defaults } = options
  const transport = transportWith(login)
  // This keeps the socket open between the end of one room and the start of the next. A bad URL fails each room.
  const scope = Effect.runSync(Scope.make())
  Effect.runFork(Effect.ignore(Layer.buildWithScope(transport, scope)))
  const rooms = new Set<Pick<Room, "close">>()
  let closing: Promise<void> | undefined
  const close = async (): Promise<void> => {
    // The last room to close then closes the socket, within its own `closeTimeout`.
    Effect.runFork(Scope.close(scope, Exit.void))
    await Promise.all([...rooms].map((room) => room.close()))
  }
  return {
    join: coded((name, more = {}) => {
      if (closing !== undefined) throw new NodeStopped({ reason: "closed", message: "The connection has been closed." })
      if (typeof name !== "string") throw invalid("room", "a string")
      requireOptions(more)
      const room = enter(transport, { ...defaults, ...more, room: name }, (): void => void rooms.delete(room))
      rooms.add(room)
      return room
    }),
    close: () => (closing ??= close())
  }
}
