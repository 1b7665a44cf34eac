/** floodmesh with no more security than `@dxos/broadcast` or Socket.IO has. */
export const PLAIN = { sign: false, acceptUnsigned: true, encrypt: false } as const

/** For each node, the earlier nodes that it dials. */
export type Topology = ReadonlyArray<ReadonlyArray<number>>

/** Publishes each payload from one node, by a call of its own. */
export type Publish = (payloads: ReadonlyArray<Uint8Array>) => Promise<unknown>

/** Starts the nodes on loopback WebSockets, and resolves once all their links are up. */
export type Contender = (
  topology: Topology,
  receive: (node: number, data: Uint8Array) => void
) => Promise<ReadonlyArray<Publish>>

/** Node i is linked to i + 1, i + 3 and i + 7, modulo a size of 15 or more. */
export const ring = (size: number): Topology =>
  Array.from({ length: size }, (_, i) =>
    [1, 3, 7].flatMap((step) => [(i + step) % size, (i + size - step) % size]).filter((other) => other < i)
  )

/** Node 0 is linked to each of the others. */
export const star = (peers: number): Topology => [[], ...Array.from({ length: peers }, () => [0])]

export const degreeOf = (topology: Topology, node: number): number =>
  topology.reduce((sum, dials, i) => sum + (i === node ? dials.length : Number(dials.includes(node))), 0)
