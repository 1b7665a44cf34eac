/** A chat in Solid, on the atoms that the React package uses too. */
import { type Atom, Registry } from "@effect-atom/atom"
import { BroadcastLive, type PeerId, Topic } from "@floodmesh/core"
import { clientAtom, layerAtom, onlineAtom, presenceAtoms, statusAtom, topicAtom } from "@floodmesh/core/atoms"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Layer, Schema } from "effect"
import { type Accessor, createSignal, For, type JSX, onCleanup } from "solid-js"
import { render } from "solid-js/web"

const people = presenceAtoms(Schema.Struct({ name: Schema.String }))
// A line carries its sender's name, because the sender may not be on the roster yet, or no longer.
const chat = Topic.make("chat", Schema.Struct({ name: Schema.String, text: Schema.String }))
const registry = Registry.make()
const name = new URLSearchParams(location.search).get("name") ?? `Guest ${Math.floor(Math.random() * 100)}`
registry.set(
  layerAtom,
  Layer.provide(BroadcastLive, WebSocketTransport.layer({ urls: [`ws://${location.host}/lobby`] }))
)
registry.set(people.own, { name })

/** All that Solid needs of an adapter: an atom as a signal. */
const useAtom = <A,>(atom: Atom.Atom<A>): Accessor<A> => {
  const [value, setValue] = createSignal(registry.get(atom))
  onCleanup(registry.subscribe(atom, (next) => setValue(() => next), { immediate: true }))
  return value
}

const Name = (props: { id: PeerId }): JSX.Element => {
  const name = useAtom(people.field(props.id, "name"))
  return <>{name()}</>
}

const Chat = (): JSX.Element => {
  const [status, online, messages] = [useAtom(statusAtom), useAtom(onlineAtom), useAtom(topicAtom(chat))]
  const [draft, setDraft] = createSignal("")
  const send = (event: SubmitEvent): void => {
    event.preventDefault()
    const text = draft().trim()
    setDraft("")
    if (text === "") return
    registry
      .get(clientAtom)
      .run(chat.publish({ name, text }))
      .catch(({ message }) => alert(message))
  }
  return (
    <>
      <p role="status">{status().state}</p>
      <p>
        Here:{" "}
        <span id="online">
          <For each={online()}>{(id, i) => [i() > 0 && ", ", <Name id={id} />]}</For>
        </span>
      </p>
      <ul>
        <For each={messages()}>
          {({ data }) => (
            <li>
              {data.name}: {data.text}
            </li>
          )}
        </For>
      </ul>
      <form onSubmit={send}>
        <input aria-label="Message" required value={draft()} onInput={({ target }) => setDraft(target.value)} />
        <button type="submit">Send</button>
      </form>
    </>
  )
}

render(Chat, document.body)
