/** What the bundler makes the JSX of a built-in element call. */
export { CompiledElement } from '@diorama/ui/internal'
