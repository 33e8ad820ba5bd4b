/** Each core component's definer, with the messages and enums that go with them. */
export * from './components/index.js'
export * from './generated/messages.js'
export { componentDefinitionByName } from './generated/by-name.js'
