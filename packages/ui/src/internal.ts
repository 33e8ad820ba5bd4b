/** For Diorama's other packages. Scenes cannot import it, and it may change. */
export { device } from './screen.js'
