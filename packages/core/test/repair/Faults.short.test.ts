import { testFaults } from "./Faults.js"
import { testSleeps } from "./Sleeps.js"

testFaults({ withinBounds: 5, beyondBounds: 3, withoutRepair: 3, slow: 5 })
testSleeps(10)
