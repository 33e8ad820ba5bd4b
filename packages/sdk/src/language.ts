/** The language that the player has chosen in their explorer. */
import { explorerInformation } from './internal/explorer-information.js'
import { hostEvent } from './host-events.js'
import { Observable } from './internal/Observable.js'

const DEFAULT_LANGUAGE = 'en'

/** Explorers write `pt_BR` as well as `pt-BR`. */
const toTag = (locale: unknown): string =>
  (typeof locale === 'string' && locale.trim().replace(/_/g, '-')) || DEFAULT_LANGUAGE

function followLanguage(): { current: string; changes: Observable<{ language: string }> } {
  const language = { current: DEFAULT_LANGUAGE, changes: new Observable<{ language: string }>() }
  let hasChanged = false
  explorerInformation().then(
    ({ configurations }) => hasChanged || (language.current = toTag(configurations?.locale)),
    (error: unknown) => console.error('The explorer did not tell its language:', error)
  )
  hostEvent<{ locale?: string }>('localeChanged').add(({ locale }) => {
    hasChanged = true
    if (language.current === toTag(locale)) return
    language.current = toTag(locale)
    language.changes.notifyObservers({ language: language.current })
  })
  return language
}

// Following it costs a call to the host on every tick, so a scene that names neither export leaves it out.
const language = /* @__PURE__ */ followLanguage()

/** A BCP 47 tag, such as `es` or `pt-BR`. It is `en` until the explorer has answered, and if it names none. */
export const getPlayerLanguage = (): string => language.current

/** Tells of a change while the scene runs. Older explorers never report one. */
export const onPlayerLanguageChanged: Observable<{ language: string }> = /* @__PURE__ */ (() => language.changes)()
