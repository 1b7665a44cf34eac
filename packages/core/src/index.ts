export {
  Forbidden,
  InvalidMessage,
  InvalidOption,
  LimitExceeded,
  LoginRefused,
  NodeStopped,
  type PublishError
} from "./base/Errors.js"
export { warnOfUnknownOptions } from "./base/Unknown.js"
export type { Watched } from "./base/Watched.js"
export {
  Broadcast,
  BroadcastLive,
  type BroadcastService,
  type PublishOptions,
  type SubscribeOptions
} from "./broadcast/Broadcast.js"
export { Topic } from "./broadcast/Topic.js"
export { type Channel, ChannelError, type ChannelRequest } from "./channel/Channel.js"
export { Channels, ChannelsLive, type ChannelsService } from "./channel/Channels.js"
export { generateSecret } from "./crypto/Secret.js"
export type { StoredChange, StoredEntry } from "./database/Stored.js"
export { Direct, DirectLive, type DirectService } from "./direct/Direct.js"
export { browserStorage } from "./journal/BrowserStorage.js"
export { type Journal, Journals, JournalsLive, type JournalsService } from "./journal/Journals.js"
export {
  type AppendOptions,
  type JournalChange,
  type JournalEntry,
  JournalError,
  type JournalOptions,
  type JournalStatus,
  type ReadOptions
} from "./journal/Values.js"
export { type BusChannel, busLink } from "./link/Bus.js"
export {
  type Link,
  type LinkEnd,
  type LinkHost,
  type LinkListener,
  Transport,
  type TransportService
} from "./link/Transport.js"
export type { Message } from "./node/Message.js"
export type { BroadcastEvent, DropReason, LinkInfo, RefusalCause } from "./node/Node.js"
export type { BroadcastOptions, JournalStorage, Limits } from "./node/Options.js"
export type { Mesh, Peer, PresenceEvent, TopicMembers } from "./presence/Peer.js"
export type { PeerState } from "./presence/PeerState.js"
export { Presence, PresenceLive, type PresenceService } from "./presence/Presence.js"
export { Service, type ServiceRecord } from "./presence/Service.js"
export type { Access, LoginRequest } from "./relay/Access.js"
export type { JournalOperator } from "./relay/JournalOperator.js"
export { Relay, type RelayOptions } from "./relay/Relay.js"
export { relayRoomName } from "./relay/RoomName.js"
export { isPeerId, type PeerId } from "./wire/Bytes.js"
