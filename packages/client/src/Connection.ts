import type { JoinOptions, Room } from "./Room.js"

/** The options of `connect`. All but `login` are defaults for the connection's rooms. */
export interface ConnectOptions extends Omit<JoinOptions, "login" | "room" | "state" | "stateSchema" | "secret"> {
  /** The login for all rooms. A function runs once for all of them, and again when they redial or it is about to expire. */
  readonly login?: string | (() => string | undefined | null | PromiseLike<string | undefined | null>) | undefined
}

/** One socket and one login for many rooms. Each room is admitted, and can fail, on its own. */
export interface Connection {
  /** Joins a room, and returns at once. Close the room to leave it. */
  readonly join: <S = unknown, Input = S>(
    room: string,
    options?: Omit<JoinOptions<S, Input>, "room" | "login">
  ) => Room<S, Input>
  /** Closes every room, and then the socket. It never rejects. */
  readonly close: () => Promise<void>
}
