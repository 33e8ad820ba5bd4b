/** For Diorama's other packages. Scenes cannot import it, and it may change. */
export { active, device } from './screen.js'
export { toUiBackground } from './props/content.js'
export { toUiTransform } from './props/transform.js'
export { CompiledElement } from './compiled-element.js'
