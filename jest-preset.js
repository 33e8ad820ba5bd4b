export { default } from '@diorama/testing/preset'
