/** Enters a code that stands in the scene's source, on buttons whose labels have its digits, letters or words. */
import { labelOf } from '../locate.js'
import type { ActionKind, Offer } from './action.js'
import { click } from './click.js'

export const spell: ActionKind = (turn) => {
  if (turn.codes.length === 0) return []
  const bySymbol = new Map<string, Offer>()
  for (const press of click(turn)) {
    const symbols = labelOf(press.target!).label.match(/\p{L}+|\d+/gu) ?? []
    for (const symbol of symbols.map((each) => each.toLowerCase()))
      if (press.weight >= 1 && (symbols.length === 1 || !bySymbol.has(symbol))) bySymbol.set(symbol, press)
  }
  return turn.codes.flatMap((code) => {
    if (!code.every((symbol) => bySymbol.has(symbol))) return []
    const [first, ...rest] = code.map((symbol) => bySymbol.get(symbol)!)
    if (rest.every((press) => press === first)) return []
    return { ...first, key: `spell ${code.join()}`, group: 'spell', followedBy: rest.map(({ key }) => key) }
  })
}
