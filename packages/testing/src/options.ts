/** Tests are type-checked only on request, so nothing else may notice a misspelling. */
export function checkOptions(options: object, known: string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name))
  if (unknown) throw new Error(`There is no option "${unknown}". There are: ${known.join(', ')}.`)
}
