import { testChurn } from "./SimChurn.js"

testChurn([
  { size: 5, steps: 60, seeds: 100 },
  { size: 12, steps: 80, seeds: 30 },
  { size: 40, steps: 80, seeds: 3 },
  { size: 200, steps: 40, seeds: 1 }
])
