/** The live drawing of the mesh. */
import type { PeerId } from "@floodmesh/core"
import { graphAtom, useAtomValue, useOnMessage } from "@floodmesh/react"
import { type CSSProperties, type ReactNode, useCallback, useMemo, useState } from "react"
import { Reactions, type Relays } from "../Room.js"
import { Cursor } from "./Cursor.js"
import { floodFrom, type Hop, isDirect, layOut, type Point, pathOf, type Seated, type Size } from "./MeshLayout.js"
import { shownName, tint } from "./Persons.js"
import { rosterAtom } from "./Roster.js"

const MAX_FLIGHTS = 8
const HOP_MILLIS = 380
/** Room for four lines of a name, and its distance from the middle of its node. */
const LABEL = { height: 56, gap: 16 }

/** A message on its way through the drawing. */
interface Flight {
  readonly id: string
  readonly hue: number
  readonly hops: ReadonlyArray<Hop>
}

const moveTo = ({ x, y }: Point): CSSProperties => ({ transform: `translate(${x}px, ${y}px)` })

const PersonNode = ({ person }: { readonly person: Seated }): ReactNode => {
  const { name, hue, bot, self, labelWidth, isBelow } = person
  const note = self ? " (you)" : bot ? " (bot)" : ""
  return (
    <g className={self ? "mesh-person mesh-self" : "mesh-person"} style={{ ...moveTo(person), ...tint(hue) }}>
      {self && <circle className="mesh-halo" r={14} />}
      <rect x={-10} y={-10} width={20} height={20} rx={bot ? 5 : 10} />
      <foreignObject
        x={-labelWidth / 2}
        y={isBelow ? LABEL.gap : -LABEL.gap - LABEL.height}
        width={labelWidth}
        height={LABEL.height}
      >
        <div className="mesh-label" data-below={isBelow}>
          <span>
            <bdi>{shownName(name)}</bdi>
            <span className="mesh-note">{note}</span>
          </span>
        </div>
      </foreignObject>
    </g>
  )
}

const FlightPath = ({ flight, onEnd }: { readonly flight: Flight; readonly onEnd: () => void }): ReactNode => (
  <g className="mesh-flight" style={tint(flight.hue)}>
    {flight.hops.map(({ to, path, depth }, index) => (
      <path
        key={to}
        d={path}
        pathLength={1}
        style={{ animationDelay: `${depth * HOP_MILLIS}ms`, animationDuration: `${HOP_MILLIS}ms` }}
        onAnimationEnd={index === flight.hops.length - 1 ? onEnd : undefined}
      />
    ))}
  </g>
)

const useSize = (): readonly [size: Size, ref: (element: HTMLDivElement) => () => void] => {
  const [size, setSize] = useState({ width: 320, height: 260 })
  const ref = useCallback((element: HTMLDivElement) => {
    const observer = new ResizeObserver(() => setSize({ width: element.clientWidth, height: element.clientHeight }))
    observer.observe(element)
    return () => observer.disconnect()
  }, [])
  return [size, ref]
}

interface Props {
  readonly relays: Relays
  /** This tab's links are slowed. */
  readonly isSlow: boolean
}

/** Draws the mesh as this node knows it, with each reaction spreading from its origin. */
export const MeshView = ({ relays, isSlow }: Props): ReactNode => {
  const mesh = useAtomValue(graphAtom)
  const roster = useAtomValue(rosterAtom)
  const [size, ref] = useSize()
  const layout = useMemo(() => layOut(mesh, roster, relays, size), [mesh, roster, relays, size])

  const [flights, setFlights] = useState<ReadonlyArray<Flight>>([])
  useOnMessage(({ id, origin, data }) => {
    const flight = { id, hue: data.hue, hops: floodFrom(mesh, layout, origin) }
    if (flight.hops.length > 0) setFlights((earlier) => [...earlier, flight].slice(-MAX_FLIGHTS))
  }, Reactions)

  const kindOf = (...ends: ReadonlyArray<PeerId>): string =>
    isDirect(layout, ...ends) ? "direct" : ends.every((end) => relays.some(({ id }) => id === end)) ? "trunk" : "relay"
  const stateOf = (id: string | null): string =>
    id === null ? "stopped" : layout.points.has(id) ? "reachable" : "out of reach"
  const directLinks = mesh.edges.filter(({ source, target }) => isDirect(layout, source, target)).length
  const summary = [
    ...relays.map(({ name, id }) => `relay ${name} is ${stateOf(id)}`),
    ...(directLinks > 0 ? [`${directLinks} direct ${directLinks === 1 ? "link" : "links"}`] : [])
  ]

  return (
    <div className="mesh" ref={ref}>
      <svg role="img" aria-label={`The mesh: ${summary.join(", ")}`}>
        {mesh.edges.map(({ key, source, target }) => {
          const path = pathOf(layout, source, target)
          const slow = isSlow && [source, target].some((end) => end === roster[0]?.id)
          return (
            path && (
              <path key={key} d={path} className="mesh-link" data-kind={kindOf(source, target)} data-slow={slow} />
            )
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
              <circle r={19} />
              <text className="mesh-letter" y={5}>
                {relay.name}
              </text>
              {state !== "reachable" && (
                <text className="mesh-note" y={36}>
                  {state}
                </text>
              )}
              {relay.unseated > 0 && (
                <text className="mesh-note" x={34} y={-8}>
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
      <div className="cursors" aria-hidden>
        {roster.map(({ id, bot }) => bot && <Cursor key={id} id={id} />)}
      </div>
    </div>
  )
}
