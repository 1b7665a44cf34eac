import type { ReactNode } from "react"
import { type LinkFault, lobbyLink } from "./Address.js"

const ASK_AGAIN = "Ask whoever sent it for the whole link."

const WORDS: Record<LinkFault, readonly [title: string, advice: string]> = {
  "no secret": [
    "This link is incomplete",
    `It is for a private room, but the secret after its # is missing. ${ASK_AGAIN}`
  ],
  "wrong secret": ["This link is damaged", `The secret after its # has been cut short or changed. ${ASK_AGAIN}`],
  "bad name": [
    "This link names no room",
    "The room's name is too long, starts with ~, or is only dots. Try another name."
  ]
}

/** Stands in for the whole page when its link leads to no room. Nothing is dialled. */
export const BadLink = ({ fault }: { readonly fault: LinkFault }): ReactNode => {
  const [title, advice] = WORDS[fault]
  return (
    <main className="panel bad-link">
      <h1>floodmesh</h1>
      <div role="alert">
        <h2>{title}</h2>
        <p>{advice}</p>
      </div>
      <a className="button primary" href={lobbyLink}>
        Go to the public lobby
      </a>
    </main>
  )
}
