/** Where the mesh's nodes go in the drawing: the relays in a row, and each one's people around it. */
import type { Mesh, PeerId } from "@floodmesh/core"
import type { Relays } from "../Room.js"

export const HEIGHT = 232

export interface Point {
  readonly x: number
  readonly y: number
}

/** One link that a message crosses, after `depth` others. */
export interface Hop {
  readonly from: Point
  readonly to: Point
  readonly depth: number
}

export interface Layout {
  /** `unseated` counts the people for whom there was no place. */
  readonly relays: ReadonlyArray<Relays[number] & Point & { readonly unseated: number }>
  readonly people: ReadonlyArray<Point & { readonly id: PeerId; readonly self: boolean; readonly labelWidth: number }>
  /** Of everyone who is drawn and can be reached. */
  readonly points: ReadonlyMap<string, Point>
}

/** Across, in column widths, and down, in pixels. They are staggered to leave room for names. */
const SEATS = [
  [0, -82],
  [0, 82],
  [-0.26, -44],
  [0.26, 44],
  [0.26, -44],
  [-0.26, 44]
] as const

export const neighboursOf = ({ edges }: Mesh, id: string | null | undefined): ReadonlyArray<PeerId> =>
  edges.flatMap(({ source, target }) => (source === id ? [target] : target === id ? [source] : []))

/** `home` is the column in which this node stays while it has no link. */
export const layOut = (mesh: Mesh, relays: Relays, home: number, width: number): Layout => {
  const column = width / relays.length
  // A relay's links can arrive a moment before the record that says what it is.
  const members = mesh.nodes
    .filter(({ key, attributes }) => !attributes.relay && !relays.some(({ id }) => id === key))
    .sort((a, b) => Number(b.attributes.self) - Number(a.attributes.self))
  const people: Array<Layout["people"][number]> = []
  const points = new Map<string, Point>()
  const placed = relays.map((relay, index) => {
    const at = { x: column * (index + 0.5), y: HEIGHT / 2 }
    if (mesh.nodes.some(({ key }) => key === relay.id) && relay.id !== null) points.set(relay.id, at)
    const linked = new Set(neighboursOf(mesh, relay.id))
    const here = members.filter(({ key, attributes }) =>
      attributes.self ? index === home : linked.has(key) && !points.has(key)
    )
    for (const [seat, [across, down]] of SEATS.entries()) {
      const member = here[seat]
      if (member === undefined) break
      const point = { x: at.x + across * column, y: at.y + down }
      people.push({
        ...point,
        id: member.key,
        self: member.attributes.self,
        labelWidth: across === 0 ? column : column / 2
      })
      points.set(member.key, point)
    }
    return { ...relay, ...at, unseated: Math.max(0, here.length - SEATS.length) }
  })
  return { relays: placed, people, points }
}

/** The drawn links by which a flood from `origin` first reaches each node, nearest first. */
export const floodFrom = (mesh: Mesh, { points }: Layout, origin: PeerId): ReadonlyArray<Hop> => {
  const depths = new Map([[origin, 0]])
  const hops: Array<Hop> = []
  // A map's iterator also visits what is added on the way.
  for (const [id, depth] of depths) {
    for (const next of neighboursOf(mesh, id)) {
      if (depths.has(next)) continue
      depths.set(next, depth + 1)
      const [from, to] = [points.get(id), points.get(next)]
      if (from && to) hops.push({ from, to, depth })
    }
  }
  return hops
}
