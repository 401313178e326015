// The vendored bundle exports the orbit controls beside three.js itself.
export * from '../node_modules/@types/three/src/Three.js'
export { OrbitControls } from '../node_modules/@types/three/examples/jsm/controls/OrbitControls.js'
