/**
 * Each open tab is another player. A tab that is reloaded keeps its seat, and a new one takes the first that is free, so
 * that a player's stored values come back.
 */

const OWN_SEAT = 'diorama-seat'
/** The page before a reload may hold its lock for a moment longer. A duplicated tab waits in vain. */
const HANDOVER_MS = 1000
const RENEW_MS = 5000
/** Browsers run the timers of a hidden tab only once in a minute. */
const CLAIM_MS = 90_000

const randomKey = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(32)), (byte) => byte.toString(16).padStart(2, '0')).join('')

/** The lock is held until the tab closes. */
const lock = (name: string, waits: boolean): Promise<boolean> =>
  new Promise((resolve) => {
    const options = waits ? { signal: AbortSignal.timeout(HANDOVER_MS) } : { ifAvailable: true }
    navigator.locks
      .request(name, options, (granted) => {
        resolve(granted !== null)
        return granted && new Promise(() => {})
      })
      .catch(() => resolve(false))
  })

/** A page that came over plain HTTP from another machine has no locks. Its claim runs out by itself if the tab crashes. */
function claim(name: string): boolean {
  if (Date.now() - Number(localStorage.getItem(name)) < CLAIM_MS) return false
  const renew = (): void => localStorage.setItem(name, String(Date.now()))
  renew()
  setInterval(renew, RENEW_MS)
  addEventListener('pageshow', renew)
  addEventListener('pagehide', () => localStorage.removeItem(name))
  return true
}

async function findSeat(): Promise<number> {
  const take = async (seat: number, waits: boolean): Promise<boolean> =>
    navigator.locks ? lock(`diorama-seat-${seat}`, waits) : claim(`diorama-seat-${seat}`)
  const own = Number(sessionStorage.getItem(OWN_SEAT))
  if (own > 0 && (await take(own, true))) return own
  let seat = 1
  while (!(await take(seat, false))) seat++
  return seat
}

export async function takeSeat(): Promise<{ key: string; name: string }> {
  try {
    const seat = await findSeat()
    const item = `diorama-key-${seat}`
    const key = localStorage.getItem(item) ?? randomKey()
    localStorage.setItem(item, key)
    sessionStorage.setItem(OWN_SEAT, String(seat))
    return { key, name: `Player ${seat}` }
  } catch {
    // A browser that blocks storage can still play, as someone new each time.
    return { key: randomKey(), name: 'Guest' }
  }
}
