import { testHistories } from "./Histories.js"

testHistories(0, 11)
