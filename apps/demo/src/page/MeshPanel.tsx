import type { ReactNode } from "react"
import { MeshView } from "./MeshView.js"

/** The drawing of the mesh, with a line on what to try. */
export const MeshPanel = ({ topic }: { readonly topic: string }): ReactNode => (
  <section className="panel">
    <div>
      <h2>The mesh, live</h2>
      <small>
        Send a message to see it spread. Stop a relay to watch the mesh split, and start it to watch it heal and the
        chat fill in.
      </small>
    </div>
    <MeshView topic={topic} />
  </section>
)
