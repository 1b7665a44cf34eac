import type { Mesh } from "@floodmesh/core"
import { useEffect, useRef } from "react"

/** What was missed of an origin arrives as that origin comes into reach, and all at once. */
const CATCH_UP_MILLIS = 1000
const BURST_MILLIS = 200

/** Gives a test of whether a message that arrives from an origin now is news. Of a burst, only the first is. */
export const useIsLive = (mesh: Mesh): ((origin: string) => boolean) => {
  const liveFrom = useRef(new Map<string, number>())
  useEffect(() => {
    const soon = performance.now() + CATCH_UP_MILLIS
    const known = liveFrom.current
    liveFrom.current = new Map(
      mesh.nodes.map(({ key, attributes }) => [key, attributes.self ? 0 : (known.get(key) ?? soon)])
    )
  }, [mesh])
  return (origin) => {
    const [now, from] = [performance.now(), liveFrom.current.get(origin)]
    if (from === undefined || now < from) return false
    liveFrom.current.set(origin, now + BURST_MILLIS)
    return true
  }
}
