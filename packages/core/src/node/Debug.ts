/** The option `debug`: lines that say what a node is doing and why. A node without it only skips the calls. */
import { printable } from "../base/Errors.js"
import type { Time } from "../base/Time.js"
import type { BroadcastEvent } from "../router/Events.js"
import type { Node, TurnTaker } from "./Node.js"
import type { Settings } from "./Options.js"

/** The function that prints a line, with the room and the seconds since the node started, if `debug` is set. */
export const debugOf = ({ debug, room = "" }: Settings, time: Time): Node["debug"] => {
  if (!debug) return undefined
  return (text) => {
    const line = `floodmesh ${printable(room)} +${(time.elapsed() / 1000).toFixed(3)}s ${printable(text)}`
    try {
      if (debug === true) console.log(line)
      else debug(line)
    } catch {
      // A fault in the app's logging must not stop the node.
    }
  }
}

/** Prints the events that are not about links. `Links` prints those as they happen, before a transport reacts to them. */
export const debugEvents = (debug: (text: string) => void, events: ReadonlyArray<BroadcastEvent>): void => {
  for (const event of events) {
    const { _tag, ...fields } = event
    if (event._tag === "Dropped") debug(`dropped (${event.reason}): ${event.detail}`)
    else if (event._tag === "Gap") debug(`gap: lost messages ${event.first} to ${event.last} of ${event.origin}`)
    else if (!_tag.startsWith("Link")) debug(`${_tag} ${JSON.stringify(fields)}`)
  }
}

/** Prints the node's start, its first complete roster, and its end. */
export const debugLife = (debug: (text: string) => void, node: Node): TurnTaker => {
  const { id, directory, settings, links } = node
  debug(
    `joining as ${settings.spectator ? "spectator " : ""}${id}${settings.secret ? `, in private: ${links.room}` : ""}`
  )
  let hasRoster = false
  return {
    turn: () => {
      if (!hasRoster && directory.synced) {
        hasRoster = true
        const others = [...directory.all()].filter((it) => it.reachable && !it.isRelay && it.id !== id)
        debug(`roster complete; other members: ${others.length}`)
      }
      return Number.POSITIVE_INFINITY
    },
    end: () => debug(`stopped: ${node.stopped?.reason === "closed" ? "closed" : node.stopped?.message}`)
  }
}
