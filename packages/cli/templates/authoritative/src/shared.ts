// What the server and the players both need.
import { engine, Schemas } from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'
import { registerMessages } from '@dcl/sdk/network'

export const BELL_POSITION = Vector3.create(8, 1, 8)

// scene.json has "serverStrict", so no player can change this, or anything else, unless a validator allows it.
export const Score = engine.defineComponent('game::Score', { rings: Schemas.Int })

export const room = registerMessages({ ring: Schemas.Map({}) })
