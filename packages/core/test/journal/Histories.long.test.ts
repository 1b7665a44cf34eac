import { testHistories } from "./Histories.js"

testHistories(100, 199)
