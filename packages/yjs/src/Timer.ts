/** Lets a Node process exit while the timer is set. In a browser a timer is a number, and this does nothing. */
export const unref = <Timer>(timer: Timer): Timer => {
  Object(timer).unref?.()
  return timer
}
