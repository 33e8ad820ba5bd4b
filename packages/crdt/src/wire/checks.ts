/** Checks the fields of values that come from a file or from another machine: wire frames, and a recording's inputs. */

export type Check = (value: unknown) => boolean
/** What each field of an object must pass, by its name. */
export type FieldChecks = Record<string, Check>

/** Far beyond any scene, and small enough that sums and squares of coordinates stay finite as 32-bit floats. */
const MAX_METRES = 1e15

/** The name of the first field that fails its check, if any does. */
export const wrongFieldOf = (value: unknown, checks: FieldChecks): string | undefined =>
  Object.keys(checks).find((name) => !checks[name](Object(value)[name]))

export const shape =
  (checks: FieldChecks): Check =>
  (value) =>
    wrongFieldOf(value, checks) === undefined

export const isNumber = Number.isFinite
export const isText = (value: unknown): value is string => typeof value === 'string'
export const isOptionalText: Check = (value) => value === undefined || isText(value)

const isMetres: Check = (value) => isNumber(value) && Math.abs(value as number) < MAX_METRES
export const isPoint = shape({ x: isMetres, y: isMetres, z: isMetres })
