import { testStorms } from "./Storms.js"

testStorms(2)
