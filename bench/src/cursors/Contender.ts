export interface Cursor {
  readonly name: string
  readonly x: number
  readonly y: number
}

/** Joins the room, and gives the function that moves this member's cursor. `moved` hears of each other member's move. */
export type Join = (url: string, moved: (cursor: Cursor) => void) => Promise<(cursor: Cursor) => void>

export interface Contender {
  /** Starts a relay on loopback, and gives its port. */
  readonly serve: () => Promise<number>
  readonly join: Join
}
