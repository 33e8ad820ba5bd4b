/** The inspector's console. It stays at its newest line, unless the reader has scrolled back. */
import type { ConsoleLine } from '../../frames.js'
import { element } from './dom.js'

const MAX_LINES = 300
const SLACK_PIXELS = 4

export class ConsolePanel {
  constructor(private readonly list: HTMLElement) {
    // A hidden list cannot be scrolled, so it is sent to its end when it gets a size again.
    new ResizeObserver(() => this.scrollToEnd()).observe(list)
  }

  add(lines: ConsoleLine[]): void {
    const { list } = this
    const isAtEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - SLACK_PIXELS
    for (const { level, text, isServer, isMark, scene = '' } of lines) {
      if (isMark) this.fade(scene)
      const prefix = (scene && `[${scene}] `) + (isServer ? '[server] ' : '')
      const row = element('div', { className: isMark ? 'mark' : level }, prefix + text)
      row.dataset.scene = scene
      list.append(row)
    }
    while (list.childElementCount > MAX_LINES) list.firstElementChild!.remove()
    if (isAtEnd || lines.some(({ isMark }) => isMark)) this.scrollToEnd()
  }

  scrollToEnd(): void {
    this.list.scrollTop = this.list.scrollHeight
  }

  /** Greys the lines of a scene's earlier runs, whose errors may have been fixed. */
  private fade(scene: string): void {
    this.list.querySelectorAll('div').forEach((row) => row.dataset.scene === scene && row.classList.add('earlier'))
  }
}
