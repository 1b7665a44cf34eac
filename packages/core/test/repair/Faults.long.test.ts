import { testFaults } from "./Faults.js"

testFaults({ withinBounds: 200, beyondBounds: 40, withoutRepair: 10, slow: 100 })
