export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length)

export const percentile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))]

export const rounded = (value: number): string => String(Number(value.toPrecision(3)))

/** Prints a Markdown table. */
export function printTable(header: string[], rows: string[][]): void {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)))
  for (const row of [header, widths.map((width) => '-'.repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
  }
}

/** Prints a figure beside its target. A miss makes the run fail. */
export function printTarget(name: string, figure: number, target: { atLeast: number } | { atMost: number }): void {
  const [met, text] =
    'atLeast' in target
      ? [figure >= target.atLeast, `at least ${target.atLeast}`]
      : [figure <= target.atMost, `at most ${target.atMost}`]
  console.log(`${name}: ${rounded(figure)} (${text}${met ? '' : ': MISSED'})`)
  if (!met) process.exitCode = 1
}
