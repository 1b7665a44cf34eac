/** Connected graphs with no loops and no double edges, over nodes numbered from 0. */
import type { Random } from "./Random.js"

type Edge = readonly [number, number]

export interface Topology {
  readonly size: number
  readonly edges: ReadonlyArray<Edge>
}

const upTo = (length: number): Array<number> => Array.from({ length }, (_, i) => i)

const keyOf = ([a, b]: Edge): string => (a < b ? `${a}-${b}` : `${b}-${a}`)

/** A graph being built. */
class Graph {
  readonly edges: Array<Edge> = []
  private readonly keys = new Set<string>()

  constructor(
    readonly size: number,
    edges: ReadonlyArray<Edge>
  ) {
    for (const edge of edges) this.put(this.edges.length, edge)
  }

  allows(edge: Edge): boolean {
    return edge[0] !== edge[1] && !this.keys.has(keyOf(edge))
  }

  /** Replaces the edge at `place`, or adds one at the end, unless the new edge is a loop or a double. */
  put(place: number, edge: Edge): void {
    if (!this.allows(edge)) return
    const old = this.edges[place]
    if (old !== undefined) this.keys.delete(keyOf(old))
    this.keys.add(keyOf(edge))
    this.edges[place] = edge
  }
}

/** Each node linked to the `degree` nearest on a circle. The first `size` edges are the circle itself. */
const lattice = (size: number, degree: number): Graph => {
  if (degree < 2 || degree >= size || (size * degree) % 2 !== 0) {
    throw new RangeError(`No connected graph of ${size} nodes has the degree ${degree} throughout.`)
  }
  const steps = upTo(degree >> 1).map((i) => i + 1)
  if (degree % 2 === 1) steps.push(size / 2)
  const edges = steps.flatMap((step) => upTo(size).map((i): Edge => [i, (i + step) % size]))
  return new Graph(size, edges)
}

export const line = (size: number): Topology => ({ size, edges: upTo(size - 1).map((i) => [i, i + 1]) })

export const ring = (size: number): Topology => lattice(size, 2)

/** Node 0 is the hub. */
export const star = (size: number): Topology => ({ size, edges: upTo(size - 1).map((i) => [0, i + 1]) })

export const complete = (size: number): Topology => ({
  size,
  edges: upTo(size).flatMap((b) => upTo(b).map((a): Edge => [a, b]))
})

/** A random tree with `extra` more edges, or as many as fit. */
export const randomConnected = (size: number, extra: number, random: Random): Topology => {
  const tree = upTo(size - 1).map((i): Edge => [random.between(0, i), i + 1])
  const graph = new Graph(size, tree)
  const wanted = Math.min(tree.length + extra, (size * (size - 1)) / 2)
  while (graph.edges.length < wanted) {
    graph.put(graph.edges.length, [random.between(0, size - 1), random.between(0, size - 1)])
  }
  return graph
}

/** Every node has `degree` links: two on a circle, which keeps the graph connected, and the rest shuffled by swaps. */
export const randomRegular = (size: number, degree: number, random: Random): Topology => {
  const graph = lattice(size, degree)
  const last = graph.edges.length - 1
  for (let swaps = 10 * (graph.edges.length - size); swaps > 0; swaps--) {
    const i = random.between(size, last)
    const j = random.between(size, last)
    const [a, b] = graph.edges[i] ?? [0, 0]
    const [c, d] = graph.edges[j] ?? [0, 0]
    const [x, y] = random.next() < 0.5 ? [c, d] : [d, c]
    if (i === j || !graph.allows([a, x]) || !graph.allows([b, y])) continue
    graph.put(i, [a, x])
    graph.put(j, [b, y])
  }
  return graph
}

/** A small world: each edge of a lattice moves one end with the chance `rewire`. The circle stays, to keep it whole. */
export const wattsStrogatz = (size: number, degree: number, rewire: number, random: Random): Topology => {
  const graph = lattice(size, degree)
  for (const [place, [a]] of graph.edges.entries()) {
    if (place >= size && random.next() < rewire) graph.put(place, [a, random.between(0, size - 1)])
  }
  return graph
}
