import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'

/** An opener that finds no program says so at once. One that has found it may stay for as long as that runs. */
const FAILURE_WITHIN_MS = 1500

/** Opens a link in the program that the system has for it. Resolves to the reason if that is seen to fail. */
export async function openLink(link: string): Promise<string | undefined> {
  const [scheme] = link.split(':')
  const noProgram = `no program opens ${scheme}:// links`
  try {
    // Windows reports no failure for an unknown kind of link, and shows a dialogue.
    if (process.platform === 'win32')
      await promisify(execFile)('reg', ['query', `HKCR\\${scheme}`], { windowsHide: true })
    const { default: open } = await import('open')
    const opener = (await open(link)).on('error', () => {})
    const [code] = await Promise.race([once(opener, 'exit'), setTimeout(FAILURE_WITHIN_MS, [opener.exitCode ?? 0])])
    return code === 0 ? undefined : noProgram
  } catch {
    return noProgram
  }
}
