/** Where the mesh's nodes go in the drawing: the relays in a row, each one's people above it and its bots below. */
import type { Mesh, PeerId } from "@floodmesh/core"
import type { Relays } from "../Room.js"
import type { Member } from "./Roster.js"

export interface Size {
  readonly width: number
  readonly height: number
}

export interface Point {
  readonly x: number
  readonly y: number
}

/** One link that a message crosses, after `depth` others. */
export interface Hop {
  readonly to: PeerId
  readonly path: string
  readonly depth: number
}

/** A member's place, and that of its name. */
export interface Seated extends Member, Point {
  readonly self: boolean
  readonly labelWidth: number
  readonly isBelow: boolean
}

export interface Layout {
  /** `unseated` counts the people for whom there was no place. */
  readonly relays: ReadonlyArray<Relays[number] & Point & { readonly unseated: number }>
  readonly people: ReadonlyArray<Seated>
  /** Of everyone who is drawn and can be reached. */
  readonly points: ReadonlyMap<string, Point>
}

/** As a fraction of the height. Direct links hang in the room above it. */
const RELAY_ROW = 0.56

/**
 * Across, in column widths, and down, as a fraction of the height. They are staggered to leave room for names. People
 * take them from the first, and bots from the last.
 */
const SEATS = [
  [0, 0.19],
  [0.25, 0.44],
  [-0.25, 0.44],
  [-0.25, 0.68],
  [0.25, 0.68],
  [0, 0.85]
] as const

/** How far a direct link sags, for its length across, so that it passes under those who sit between its ends. */
const SAG = 0.3

const neighboursOf = ({ edges }: Mesh, id: string | null): ReadonlyArray<PeerId> =>
  edges.flatMap(({ source, target }) => (source === id ? [target] : target === id ? [source] : []))

/** Places the relays, and those of `roster` who are in the graph. The visitor is first in it. */
export const layOut = (mesh: Mesh, roster: ReadonlyArray<Member>, relays: Relays, { width, height }: Size): Layout => {
  const column = width / relays.length
  const reached = new Set<string | null>(mesh.nodes.map(({ key }) => key))
  // A relay's links can arrive a moment before the record that says what it is.
  const members = roster.filter(({ id }) => reached.has(id) && !relays.some((relay) => relay.id === id))
  const people: Array<Seated> = []
  const points = new Map<string, Point>()
  const placed = relays.map((relay, index) => {
    const at = { x: column * (index + 0.5), y: height * RELAY_ROW }
    if (relay.id !== null && reached.has(relay.id)) points.set(relay.id, at)
    const linked = neighboursOf(mesh, relay.id)
    const here = members.filter(({ id, relay: name }) =>
      name ? name === relay.name : linked.includes(id) && !points.has(id)
    )
    const free = [...SEATS]
    for (const member of here) {
      const seat = member.bot ? free.pop() : free.shift()
      if (seat === undefined) break
      const [across, down] = seat
      const point = { x: at.x + across * column, y: down * height }
      const labelWidth = across === 0 ? column : column / 2
      people.push({ ...member, ...point, self: member === roster[0], labelWidth, isBelow: down > RELAY_ROW })
      points.set(member.id, point)
    }
    return { ...relay, ...at, unseated: Math.max(0, here.length - SEATS.length) }
  })
  return { relays: placed, people, points }
}

/** Whether a link joins two members, and so no relay. */
export const isDirect = ({ people }: Layout, ...ends: ReadonlyArray<PeerId>): boolean =>
  ends.every((end) => people.some(({ id }) => id === end))

/** The SVG path of a link, or nothing if one of its ends is not drawn. */
export const pathOf = (layout: Layout, source: PeerId, target: PeerId): string | undefined => {
  const [from, to] = [layout.points.get(source), layout.points.get(target)]
  if (from === undefined || to === undefined) return undefined
  const sag = isDirect(layout, source, target) ? SAG * Math.abs(to.x - from.x) : 0
  const lowest = Math.max(from.y, to.y, layout.relays[0]?.y ?? 0)
  return `M${from.x} ${from.y}Q${(from.x + to.x) / 2} ${Math.min(lowest, (from.y + to.y) / 2 + sag)} ${to.x} ${to.y}`
}

/** The drawn links by which a flood from `origin` first reaches each node, nearest first. */
export const floodFrom = (mesh: Mesh, layout: Layout, origin: PeerId): ReadonlyArray<Hop> => {
  const depths = new Map([[origin, 0]])
  const hops: Array<Hop> = []
  // A map's iterator also visits what is added on the way.
  for (const [id, depth] of depths) {
    for (const to of neighboursOf(mesh, id)) {
      if (depths.has(to)) continue
      depths.set(to, depth + 1)
      const path = pathOf(layout, id, to)
      if (path !== undefined) hops.push({ to, path, depth })
    }
  }
  return hops
}
