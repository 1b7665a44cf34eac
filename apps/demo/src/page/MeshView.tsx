/** The live drawing of the mesh, and the switches of its relays. */
import { graphAtom, presenceAtoms, useAtomValue, useOnMessage } from "@floodmesh/react"
import { type CSSProperties, type ReactNode, useCallback, useMemo, useState } from "react"
import { chatOf, Person } from "../Room.js"
import { floodFrom, HEIGHT, type Hop, type Layout, layOut, neighboursOf, type Point } from "./MeshLayout.js"
import { useIsLive } from "./useIsLive.js"
import { useRelays } from "./useRelays.js"
import "./mesh.css"

const MAX_FLIGHTS = 8
const HOP_MILLIS = 380
/** About what a letter of a name takes, in pixels. */
const LETTER_WIDTH = 6

const { field } = presenceAtoms(Person)

/** A message on its way through the drawing. */
interface Flight {
  readonly id: string
  readonly hue: number
  readonly hops: ReadonlyArray<Hop>
}

const colourOf = (hue: number | undefined): string => (hue === undefined ? "var(--muted)" : `hsl(${hue} 70% 50%)`)
const moveTo = ({ x, y }: Point): CSSProperties => ({ transform: `translate(${x}px, ${y}px)` })
const between = (from: Point, to: Point): Record<string, number> => ({ x1: from.x, y1: from.y, x2: to.x, y2: to.y })

const shorten = (name: string, max: number): string => {
  const letters = [...name]
  return letters.length > max ? `${letters.slice(0, max - 1).join("")}…` : name
}

const PersonNode = ({ person }: { readonly person: Layout["people"][number] }): ReactNode => {
  const name = useAtomValue(field(person.id, "name")) || person.id.slice(0, 6)
  const fill = colourOf(useAtomValue(field(person.id, "hue")))
  const bot = useAtomValue(field(person.id, "bot"))
  const note = person.self ? " (you)" : bot ? " (bot)" : ""
  return (
    <g className={person.self ? "mesh-person mesh-self" : "mesh-person"} style={moveTo(person)}>
      {person.self && <circle className="mesh-halo" r={11} />}
      <rect x={-7} y={-7} width={14} height={14} rx={bot ? 3 : 7} style={{ fill }} />
      <text y={person.y < HEIGHT / 2 ? -16 : 24}>
        {shorten(name, Math.max(4, Math.floor(person.labelWidth / LETTER_WIDTH) - note.length))}
        <tspan className="mesh-note">{note}</tspan>
      </text>
    </g>
  )
}

const FlightPath = ({ flight, onEnd }: { readonly flight: Flight; readonly onEnd: () => void }): ReactNode => (
  <g className="mesh-flight" style={{ stroke: colourOf(flight.hue) }}>
    {flight.hops.map(({ from, to, depth }, index) => (
      <line
        key={`${to.x} ${to.y}`}
        {...between(from, to)}
        pathLength={1}
        style={{ animationDelay: `${depth * HOP_MILLIS}ms`, animationDuration: `${HOP_MILLIS}ms` }}
        onAnimationEnd={index === flight.hops.length - 1 ? onEnd : undefined}
      />
    ))}
  </g>
)

const useWidth = (): readonly [width: number, ref: (element: HTMLDivElement) => () => void] => {
  const [width, setWidth] = useState(320)
  const ref = useCallback((element: HTMLDivElement) => {
    const observer = new ResizeObserver(() => setWidth((last) => element.clientWidth || last))
    observer.observe(element)
    return () => observer.disconnect()
  }, [])
  return [width, ref]
}

/** Draws the mesh as this node knows it, with each live message of `topic` spreading from its origin. */
export const MeshView = ({ topic }: { readonly topic: string }): ReactNode => {
  const mesh = useAtomValue(graphAtom)
  const reached = mesh.nodes.filter(({ attributes }) => attributes.relay).map(({ key }) => key)
  const { relays, failed, command } = useRelays(reached.join())
  const [width, ref] = useWidth()

  const [home, setHome] = useState(0)
  const own = neighboursOf(mesh, mesh.nodes.find(({ attributes }) => attributes.self)?.key)
  const linkedAt = relays.findIndex(({ id }) => own.some((neighbour) => neighbour === id))
  if (linkedAt >= 0 && linkedAt !== home) setHome(linkedAt)
  const layout = useMemo(() => layOut(mesh, relays, home, width), [mesh, relays, home, width])

  const [flights, setFlights] = useState<ReadonlyArray<Flight>>([])
  const isLive = useIsLive(mesh)
  useOnMessage(
    ({ id, origin, data }) => {
      if (!isLive(origin)) return
      const flight = { id, hue: data.hue, hops: floodFrom(mesh, layout, origin) }
      setFlights((earlier) => [...earlier, flight].slice(-MAX_FLIGHTS))
    },
    useMemo(() => chatOf(topic), [topic])
  )

  const stateOf = (id: string | null): string =>
    id === null ? "stopped" : layout.points.has(id) ? "reachable" : "out of reach"
  const summary = relays.map(({ name, id }) => `relay ${name} is ${stateOf(id)}`).join(", ")

  return (
    <div className="mesh" ref={ref}>
      <svg role="img" aria-label={`The mesh: ${summary}`} viewBox={`0 0 ${width} ${HEIGHT}`} height={HEIGHT}>
        {mesh.edges.map(({ key, source, target }) => {
          const [from, to] = [layout.points.get(source), layout.points.get(target)]
          const trunk = reached.includes(source) && reached.includes(target)
          return (
            from &&
            to && <line key={key} className={trunk ? "mesh-link mesh-trunk" : "mesh-link"} {...between(from, to)} />
          )
        })}
        {flights.map((flight) => (
          <FlightPath
            key={flight.id}
            flight={flight}
            onEnd={() => setFlights((all) => all.filter((other) => other !== flight))}
          />
        ))}
        {layout.relays.map((relay) => {
          const state = stateOf(relay.id)
          return (
            <g key={relay.name} className="mesh-relay" data-state={state} style={moveTo(relay)}>
              <circle r={16} />
              <text className="mesh-letter" y={5}>
                {relay.name}
              </text>
              {state !== "reachable" && (
                <text className="mesh-note" y={32}>
                  {state}
                </text>
              )}
              {relay.unseated > 0 && (
                <text className="mesh-note" x={30} y={-6}>
                  +{relay.unseated}
                </text>
              )}
            </g>
          )
        })}
        {layout.people.map((person) => (
          <PersonNode key={person.id} person={person} />
        ))}
      </svg>
      <div className="mesh-switches">
        {relays.map(({ name, id }) => (
          <button
            key={name}
            type="button"
            data-stopped={id === null}
            onClick={() => command(name, id === null ? "start" : "stop")}
          >
            {id === null ? "Start" : "Stop"} relay {name}
          </button>
        ))}
      </div>
      {failed && <p role="alert">The demo's server does not answer. Is it still running?</p>}
    </div>
  )
}
