import { lazy, type ReactNode, Suspense } from "react"

const NotLoaded = (): ReactNode => (
  <p role="alert">The notes did not load. Reload the page once the demo's server is back.</p>
)

/** Yjs is loaded only for a visitor who opens the notes. */
const Notes = lazy(() =>
  import("./Notes.js").then(
    ({ Notes }) => ({ default: Notes }),
    () => ({ default: NotLoaded })
  )
)

/** The room's page of notes, in the chat's place. */
export const NotesPanel = (): ReactNode => (
  <section className="panel chat" aria-label="Shared notes" tabIndex={-1}>
    <h2>
      Shared notes <small>everyone here can edit them</small>
    </h2>
    <Suspense fallback={<p className="older">Loading…</p>}>
      <Notes />
    </Suspense>
  </section>
)
