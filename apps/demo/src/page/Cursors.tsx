import { onlineAtom, useAtomValue } from "@floodmesh/react"
import { type ReactNode, useEffect } from "react"
import { Cursor } from "./Cursor.js"
import { useSelf } from "./SelfProvider.js"

/** A drag goes on beyond the window's edge. */
const fraction = (position: number, size: number): number => Math.min(1, Math.max(0, position / size || 0))

/** Shares the visitor's pointer, and draws everyone else's over the page. */
export const Cursors = (): ReactNode => {
  const [, ...others] = useAtomValue(onlineAtom)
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
      {others.map((id) => (
        <Cursor key={id} id={id} />
      ))}
    </div>
  )
}
