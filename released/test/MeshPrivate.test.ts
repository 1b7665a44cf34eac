import { describeMesh } from "./Mesh.js"

describeMesh("private")
