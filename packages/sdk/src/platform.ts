/** `@dcl/sdk/platform`: what kind of device the explorer runs on, and in what language. */
import { explorerInformation } from './internal/explorer-information.js'

export { getPlayerLanguage, onPlayerLanguageChanged } from './language.js'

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
export const isMobile = (): boolean => platform === 'mobile'
export const isDesktop = (): boolean => platform === 'desktop'
export const isWeb = (): boolean => platform === 'web'
