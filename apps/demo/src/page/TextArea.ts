/** Keeps a text area and a shared text the same. */
import type * as Y from "yjs"

/** The one stretch in which two texts differ. It compares whole characters, so that no emoji is cut in half. */
const difference = (before: string, after: string): { at: number; removed: number; added: string } => {
  const [old, next] = [[...before], [...after]]
  const shortest = Math.min(old.length, next.length)
  let head = 0
  while (head < shortest && old[head] === next[head]) head++
  let tail = 0
  while (head + tail < shortest && old.at(-1 - tail) === next.at(-1 - tail)) tail++
  return {
    at: old.slice(0, head).join("").length,
    removed: old.slice(head, old.length - tail).join("").length,
    added: next.slice(head, next.length - tail).join("")
  }
}

/** Where a place in the text is after someone else's change. */
const moved = (place: number, { delta }: Y.YTextEvent): number => {
  let at = 0
  let result = place
  for (const { retain = 0, insert, delete: removed = 0 } of delta) {
    if (at >= place) break
    result += (typeof insert === "string" ? insert.length : 0) - Math.min(removed, place - at)
    at += retain + removed
  }
  return result
}

/** Binds the two until the function that it gives is called. The caret stays with its text as others type. */
export const bindTextArea = (area: HTMLTextAreaElement, text: Y.Text): (() => void) => {
  const write = (): void => {
    const { at, removed, added } = difference(text.toString(), area.value)
    text.doc?.transact(() => {
      text.delete(at, removed)
      text.insert(at, added)
    }, area)
  }
  const show = (event: Y.YTextEvent): void => {
    if (event.transaction.origin === area) return
    const { selectionStart, selectionEnd, selectionDirection } = area
    area.value = text.toString()
    area.setSelectionRange(moved(selectionStart, event), moved(selectionEnd, event), selectionDirection)
  }
  area.value = text.toString()
  area.addEventListener("input", write)
  text.observe(show)
  return () => {
    area.removeEventListener("input", write)
    text.unobserve(show)
  }
}
