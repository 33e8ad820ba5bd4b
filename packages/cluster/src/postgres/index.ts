export { Database } from './database.js'
export { Leases } from './leases.js'
export { PostgresStore } from './store.js'
export { SceneCalls } from './scene-calls.js'
