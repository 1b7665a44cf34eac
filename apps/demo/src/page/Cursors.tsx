import { useAtomValue } from "@floodmesh/react"
import { type ReactNode, useEffect } from "react"
import { Cursor } from "./Cursor.js"
import { rosterAtom } from "./Roster.js"
import { useSelf } from "./SelfProvider.js"

/** A drag goes on beyond the window's edge. */
const fraction = (position: number, size: number): number => Math.min(1, Math.max(0, position / size || 0))

/** Shares the visitor's pointer, and draws other people's over the page. The bots' are in the drawing. */
export const Cursors = (): ReactNode => {
  const [, ...others] = useAtomValue(rosterAtom)
  const { update } = useSelf()
  useEffect(() => {
    const page = document.documentElement
    const move = ({ clientX, clientY }: PointerEvent): void =>
      update({ cursor: { x: fraction(clientX, innerWidth), y: fraction(clientY, innerHeight) } })
    const leave = (): void => update({ cursor: null })
    page.addEventListener("pointermove", move)
    page.addEventListener("pointerleave", leave)
    return () => {
      page.removeEventListener("pointermove", move)
      page.removeEventListener("pointerleave", leave)
    }
  }, [update])
  return (
    <div className="cursors" aria-hidden>
      {others.map(({ id, bot }) => !bot && <Cursor key={id} id={id} />)}
    </div>
  )
}
