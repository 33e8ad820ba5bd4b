/** `@dcl/sdk/network/events` and the paths below it, where the official SDK's server branch keeps its room. */
import type { EventContext, MessageSchemas, ValueOf } from './authority/messaging/messages.js'

export { type EventContext, getRoom, registerMessages, type Room, type SendOptions } from './index.js'

export type EventSchemaRegistry = MessageSchemas
export type RegisteredEvents = MessageSchemas
export type ValidateEventRegistry<T extends MessageSchemas> = T
export type EventTypes<T extends MessageSchemas = MessageSchemas> = { [Name in keyof T]: ValueOf<T[Name]> }
export type EventCallback<T> = (data: T, context?: EventContext) => void
