/**
 * A production build makes the rule of `setInterest` note each read of its address. An answer that was given without one
 * holds for every player, so the rule need not be asked about each.
 */

export const addressUse = { wasRead: false }

/** The rules in which every read of the address sets `addressUse.wasRead`. */
export const notingRules = /* @__PURE__ */ new WeakSet<object>()

export function withNotingRule<Options extends { rule: object }>(options: Options): Options {
  notingRules.add(options.rule)
  return options
}
