/** The bundler loads it before a class-API scene. */
import './web-globals.js'
import * as api from './globals.js'
import * as rare from './rare-names.js'

// Not among our typings, where they would clash with scenes that declare such a name themselves.
const { WIRE_NAMES, ...others } = rare
Object.assign(globalThis, WIRE_NAMES, others, api)
