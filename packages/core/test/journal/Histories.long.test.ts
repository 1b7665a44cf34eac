import { testHistories } from "./Histories.js"

// In the last two seeds, a tab takes over an edit from another tab, which then stores a newer one.
testHistories(100, 199, 1062, 1826)
