/** The commands that kick and ban players. */
import { ProjectError } from '@diorama/build'
import { isAddress, type Removed } from '@diorama/server/storage'
import { UsageError } from '../usage-error.js'
import { type PlaceFlags, withStorage } from './storage-access.js'

type Flags = PlaceFlags & { reason?: string }

function checked(address: string): string {
  if (isAddress(address)) return address.toLowerCase()
  throw new UsageError(`${JSON.stringify(address)} is not a player's address. Give 0x and 40 hex digits.`)
}

export function kick(given: string, flags: Flags): Promise<void> {
  const address = checked(given)
  return withStorage(flags, 'read', async (storage) => {
    const { removed, isIncomplete } = await storage.ask<Removed>('POST', `/kick/${address}`, { reason: flags.reason })
    if (removed > 0) console.log('Kicked %s.', address)
    if (isIncomplete)
      throw new ProjectError(`Not every node answered, so ${address} may still be in a room. Try again, or ban them.`)
    if (removed === 0) throw new ProjectError(`${address} is not connected to this scene.`)
  })
}

export function ban(given: string, flags: Flags): Promise<void> {
  const address = checked(given)
  return withStorage(flags, 'write', async (storage) => {
    const { removed } = await storage.ask<Removed>('PUT', `/bans/${address}`, { reason: flags.reason })
    console.log(removed > 0 ? 'Banned %s, and sent them away.' : 'Banned %s.', address)
  })
}

export function unban(given: string, flags: PlaceFlags): Promise<void> {
  const address = checked(given)
  return withStorage(flags, 'delete', async (storage) => {
    const wasBanned = await storage.has(`/bans/${address}`)
    await storage.ask('DELETE', `/bans/${address}`)
    console.log(wasBanned ? 'Lifted the ban of %s.' : '%s was not banned.', address)
  })
}

export function listBans(flags: PlaceFlags): Promise<void> {
  return withStorage(flags, 'read', (storage) => storage.printAll('/bans'))
}
