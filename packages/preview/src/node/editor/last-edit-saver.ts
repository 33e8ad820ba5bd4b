/** Longer than the 100 ms after a save in which the inspector saves nothing. */
const QUIET_MS = 200

export interface SavingHost {
  save(request: object): Promise<unknown>
  getInspectorPreferences(request: object): Promise<{ autosaveEnabled: boolean }>
}

/**
 * The inspector's host skips its automatic save for an edit that comes soon after the last save, and does not make up
 * for it. This saves such an edit once the editor has gone quiet. Its timer keeps the thread alive until then.
 */
export class LastEditSaver {
  private timer: NodeJS.Timeout | undefined

  /** Passes on what an editor sends. */
  async *watch<T extends { data: Uint8Array }>(host: SavingHost, messages: AsyncIterable<T>): AsyncGenerator<T> {
    for await (const message of messages) {
      if (message.data.length > 0) {
        clearTimeout(this.timer)
        this.timer = setTimeout(async () => {
          if ((await host.getInspectorPreferences({})).autosaveEnabled) await host.save({})
        }, QUIET_MS)
      }
      yield message
    }
  }

  /** A second save of the same edits would reload the preview again, and could undo a change to the file. */
  noteSaved(): void {
    clearTimeout(this.timer)
  }
}
