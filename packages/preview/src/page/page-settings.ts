/** What the page's address and device say of how the scene is to be played. */
import type { ExplorerName } from '@diorama/world'
import { isExplorerName } from '@diorama/world/internal'

export const isTouchScreen = (): boolean => matchMedia('(pointer: coarse)').matches

/** The path of a published game, such as `/scenes/arena`. It is empty in a preview. */
export const publishedAt = /^\/scenes\/[^/]+/.exec(location.pathname)?.[0] ?? ''

const asked = new URLSearchParams(location.search).get('explorer')

export const explorer: ExplorerName = isExplorerName(asked) ? asked : isTouchScreen() ? 'mobile' : 'desktop'

/** What is wrong with the address, if anything. */
export const addressFault =
  asked === null || isExplorerName(asked)
    ? undefined
    : `There is no explorer "${asked}", so this is ${explorer}. End the address in ?explorer=desktop or ?explorer=mobile.`
