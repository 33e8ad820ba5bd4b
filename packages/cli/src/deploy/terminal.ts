import { createInterface } from 'node:readline'

const BAR_WIDTH = 30
const MAX_SHOWN_LENGTH = 1000

/** A KB is 1,000 bytes, as it is where `build` and `run` print a size. */
export function formatBytes(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1000).toFixed(1)} KB` : `${(bytes / 1e6).toFixed(1)} MB`
}

/** Formats a limit, or a size that is compared with one. Decentraland's limits count 2^20 bytes as an MB. */
export const formatLimit = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MB`

/** Text from a server or from another author, with nothing left in it that a terminal would obey. */
export const plainText = (value: unknown): string =>
  String(value)
    .replace(/\p{C}+/gu, ' ')
    .trim()
    .slice(0, MAX_SHOWN_LENGTH)

/** Takes the share that has been sent, from 0 to 1. In a log, the bar is printed at each quarter. */
export function createProgressBar(): (share: number) => void {
  const { stderr } = process
  const step = stderr.isTTY ? 1 : 25
  let shown = 0
  return (share) => {
    const percent = Math.floor((share * 100) / step) * step
    if (percent <= shown) return
    shown = percent
    const bar = '#'.repeat(Math.round((percent / 100) * BAR_WIDTH)).padEnd(BAR_WIDTH, '.')
    stderr.write(`  [${bar}] ${percent}%${stderr.isTTY && percent < 100 ? '\r' : '\n'}`)
  }
}

/** False also if there is nobody to answer. */
export async function confirm(question: string): Promise<boolean> {
  process.stderr.write(`${question} (y/N) `)
  const lines = createInterface({ input: process.stdin })
  const { value = '' } = await lines[Symbol.asyncIterator]().next()
  lines.close()
  if (!process.stdin.isTTY) process.stderr.write('\n')
  return /^y(es)?$/i.test(value.trim())
}
