import { messagesAtom, useAtomValue, usePublish } from "@floodmesh/react"
import * as Arr from "effect/Array"
import * as Either from "effect/Either"
import type { ReactNode } from "react"
import { EMOJI, Reactions } from "../Room.js"
import { shownName } from "./Persons.js"
import { useSelf } from "./SelfProvider.js"

const SHOWN = 3

/** Floods a reaction to the room, and shows the latest that have arrived. This is all that plain broadcast takes. */
export const ReactionBar = (): ReactNode => {
  const { name, hue } = useSelf().card
  const publish = usePublish(Reactions)
  const messages = useAtomValue(messagesAtom).filter(({ topic }) => topic === Reactions.name)
  const latest = Arr.filterMap(messages.slice(-SHOWN), (message) => Either.getRight(Reactions.decode(message)))
  return (
    <div className="reactions">
      {Object.entries(EMOJI).map(([label, emoji]) => (
        <button
          key={label}
          type="button"
          aria-label={label}
          onClick={() => publish({ name, hue, emoji }).catch(console.error)}
        >
          {emoji}
        </button>
      ))}
      {latest.length === 0 ? (
        <small>Reactions flood the mesh, and are not stored.</small>
      ) : (
        <ul aria-label="Latest reactions">
          {latest.reverse().map(({ id, data }) => (
            <li key={id}>
              {data.emoji} <bdi>{shownName(data.name)}</bdi>
            </li>
          ))}
        </ul>
      )}
    </div>
  )
}
