/** Reads the values of flags. */
import type { Vector } from '@diorama/world'
import { InvalidArgumentError } from 'commander'

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text)
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`)
  }
}

export function publicAddress(text: string, earlier: string[] = []): string[] {
  if (/^[\w.[\]:-]+(\/[\w.-]+)*$/.test(text)) return [...earlier, text.replace(/:(80|443)(?=\/|$)/, '')]
  throw new InvalidArgumentError('Give it with no scheme, such as play.example.com or 203.0.113.7:8100.')
}

export function webAddress(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text
  throw new InvalidArgumentError('Give a whole address, starting with https:// or http://.')
}

export function point(text: string): Vector {
  const [x, y, z, more] = text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)))
  if ([x, y, z].every(Number.isFinite) && more === undefined) return { x, y, z }
  throw new InvalidArgumentError('Give three numbers of metres, such as 8,2,-4.5.')
}

export function pictureSize(text: string): number[] {
  const sides = text.split(/x/i)
  if (sides.length === 2) return sides.map(wholeNumber(16, 8192))
  throw new InvalidArgumentError('Give a width and a height, such as 1280x720.')
}

export function timestamp(text: string): number {
  const milliseconds = /^\d+$/.test(text) ? Number(text) : /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : NaN
  if (Number.isFinite(milliseconds)) return milliseconds
  throw new InvalidArgumentError('Give milliseconds since 1970, or a date such as 2026-01-31T12:00:00Z.')
}
