import * as Schema from "effect/Schema"
import { useCallback, useEffect, useRef, useState } from "react"
import { Relays } from "../Room.js"

/** Another tab may switch a relay beyond a split, which this tab's graph does not show. */
const POLL_MILLIS = 3000

/** The demo's relays as its server last listed them, and their switches. */
export interface RelayControls {
  readonly relays: Relays
  /** The server did not answer the last request. */
  readonly failed: boolean
  /** Switches the relay of that name, or all of them. */
  readonly command: (action: "start" | "stop", name?: string) => void
}

/** Follows the server's list of relays, and asks for it at once whenever `revision` changes. */
export const useRelays = (revision: string): RelayControls => {
  const [relays, setRelays] = useState<Relays>([])
  const [failed, setFailed] = useState(false)
  const latest = useRef(0)

  const ask = useCallback(async (path: string, method: "GET" | "POST"): Promise<void> => {
    const turn = ++latest.current
    const answer = await fetch(path, { method })
      .then((response) => response.json())
      .then(Schema.decodeUnknownSync(Relays))
      .catch(() => undefined)
    if (turn !== latest.current) return
    setFailed(answer === undefined)
    if (answer !== undefined) setRelays(answer)
  }, [])

  useEffect(() => {
    void ask("/relays", "GET")
    const timer = setInterval(() => document.hidden || ask("/relays", "GET"), POLL_MILLIS)
    return () => clearInterval(timer)
  }, [ask, revision])

  return {
    relays,
    failed,
    command: (action, name) => void ask(name ? `/relays/${name}/${action}` : `/relays/${action}`, "POST")
  }
}
