import type { LinkListener } from "@floodmesh/core"

/**
 * Node runs pending fibers after each socket's data, so a node would take a turn per frame. Holding frames until every
 * ready socket has been read gives it one turn for all, in which it also sees who already has a packet. This is no
 * timer: it adds no delay to an idle process. A browser has no such moment, and hands frames over as they come.
 */
const atEndOfPoll: ((task: () => void) => unknown) | undefined = globalThis.setImmediate

/** At most what one poll of the sockets has read. */
let waiting: Array<readonly [LinkListener, Uint8Array]> = []

/** Hands over what is waiting now, as must happen before a link is reported closed. */
export const handOver = (): void => {
  const frames = waiting
  waiting = []
  for (const [listener, frame] of frames) listener.frame(frame)
}

export const gather = (listener: LinkListener, frame: Uint8Array): void => {
  if (atEndOfPoll === undefined) listener.frame(frame)
  else if (waiting.push([listener, frame]) === 1) atEndOfPoll(handOver)
}
