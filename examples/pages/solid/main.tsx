/** A chat in Solid, on the atoms that the React package uses too. */
import { type Atom, Registry } from "@effect-atom/atom"
import { BroadcastLive, type PeerId } from "@floodmesh/core"
import { clientAtom, layerAtom, onlineAtom, presenceAtoms, statusAtom, topicAtom } from "@floodmesh/core/atoms"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Layer, Schema } from "effect"
import { type Accessor, createSignal, For, type JSX, onCleanup } from "solid-js"
import { render } from "solid-js/web"

const people = presenceAtoms(Schema.Struct({ name: Schema.String }))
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
  return <>{name() ?? "Someone"}</>
}

const Chat = (): JSX.Element => {
  const [status, online, messages] = [useAtom(statusAtom), useAtom(onlineAtom), useAtom(topicAtom("chat"))]
  const [draft, setDraft] = createSignal("")
  const send = (event: SubmitEvent): void => {
    event.preventDefault()
    registry
      .get(clientAtom)
      .publish(draft(), { topic: "chat" })
      .catch(({ message }) => alert(message))
    setDraft("")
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
          {({ origin, data }) => (
            <li>
              <Name id={origin} />: {new TextDecoder().decode(data)}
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
