/** `@dcl/sdk/platform`: what kind of device the explorer runs on, and in what language. */
import { explorerInformation } from './internal/explorer-information.js'

export { getPlayerLanguage, onPlayerLanguageChanged } from './language.js'

/** The kinds of explorer: on a phone, installed on a computer, or in a browser. */
export type Platform = 'mobile' | 'desktop' | 'web'

let platform: Platform | null = null

explorerInformation().then(
  (information) => {
    const name = information.platform?.toLowerCase()
    platform = name === 'mobile' || name === 'desktop' || name === 'web' ? name : null
  },
  (error: unknown) => console.error('The explorer did not tell its platform:', error)
)

/** Null until the host has answered, which it may not have done while the scene's files load. */
export const getPlatform = (): Platform | null => platform
/**
 * Tells whether the explorer runs on a phone. It is false until the host has answered, so ask in a system or a UI, not
 * while files load.
 *
 * @example
 * ```tsx
 * import { Label, ReactEcs, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
 * import { isMobile } from '@dcl/sdk/platform'
 *
 * ReactEcsRenderer.setUiRenderer(() => (
 *   <Label value={isMobile() ? 'Tap the door' : 'Click the door'} />
 * ))
 * ```
 */
export const isMobile = (): boolean => platform === 'mobile'
/** Tells whether the explorer is installed on a computer. It is false until the host has answered. */
export const isDesktop = (): boolean => platform === 'desktop'
/** Tells whether the explorer runs in a browser. It is false until the host has answered. */
export const isWeb = (): boolean => platform === 'web'
