export { type Feed, FeedError, type FeedKey, type WritableFeed } from "./Feed.js"
export { Feeds, type FeedsOptions, type FeedsService } from "./Feeds.js"
