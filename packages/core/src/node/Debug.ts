/** Implements the option `debug`, which logs what a node is doing and why. Without the option, none of this runs. */
import { printable } from "../base/Errors.js"
import type { Time } from "../base/Time.js"
import type { BroadcastEvent } from "../router/Events.js"
import type { Node, TurnTaker } from "./Node.js"
import type { Settings } from "./Options.js"

/**
 * Makes the node's logging function, or returns undefined if the option `debug` is off. Each logged line starts with
 * the room's name and the seconds since the node started.
 */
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

/**
 * Logs all events except those about links. The class `Links` logs link events itself as they happen, so that they
 * appear before a transport reacts to them.
 */
export const debugEvents = (debug: (text: string) => void, events: ReadonlyArray<BroadcastEvent>): void => {
  for (const event of events) {
    const { _tag, ...fields } = event
    if (event._tag === "Dropped") debug(`dropped (${event.reason}): ${event.detail}`)
    else if (event._tag === "Gap") debug(`gap: lost messages ${event.first} to ${event.last} of ${event.origin}`)
    else if (!_tag.startsWith("Link")) debug(`${_tag} ${JSON.stringify(fields)}`)
  }
}

/** Logs when the node starts, when it first has the complete list of online members, and when it stops. */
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
