/** The commands that read and change single values, and list them. */
import { isAddress } from '@diorama/server/storage'
import { UsageError } from '../usage-error.js'
import { type PlaceFlags, withStorage } from './storage-access.js'

interface Options extends PlaceFlags {
  value?: string
  json?: boolean
  address?: string
  confirm?: boolean
}

export type ScopeName = 'scene' | 'player' | 'env'
export type Action = 'get' | 'list' | 'set' | 'delete' | 'clear'

function rootOf(scope: ScopeName, action: Action, address: string | undefined): string {
  if (scope !== 'player' && address !== undefined) throw new UsageError('--address goes with "storage player".')
  if (scope !== 'player') return scope === 'env' ? '/env' : '/values'
  if (address === undefined && action === 'clear') return '/players'
  if (!address) {
    const others = action === 'list' ? ' "diorama storage players" lists the addresses.' : ''
    throw new UsageError(`Say whose values to ${action}, with --address.${others}`)
  }
  return `/players/${encodeURIComponent(address)}/values`
}

function valueOf({ value, json }: Options): unknown {
  if (value === undefined) throw new UsageError('Give the value to set, with --value.')
  try {
    return json ? JSON.parse(value) : value
  } catch {
    throw new UsageError('The value is not JSON. Correct it, or leave --json out to store it as text.')
  }
}

export async function storage(
  scope: ScopeName,
  action: Action,
  key: string | undefined,
  options: Options
): Promise<void> {
  const root = rootOf(scope, action, options.address)
  if (action === 'list') return withStorage(options, 'read', (stored) => stored.printAll(root, { prefix: key ?? '' }))
  if (action === 'clear') {
    if (key !== undefined) throw new UsageError('"clear" takes no key. To remove one value, use "delete".')
    if (!options.confirm) throw new UsageError('This deletes all of those values for good. Add --confirm to go ahead.')
    return withStorage(options, 'delete', async (stored) => {
      const { deleted } = await stored.ask<{ deleted: number }>('DELETE', `${root}?confirm`)
      console.log(`Deleted ${deleted}.`)
    })
  }
  if (!key) throw new UsageError(`Name the key to ${action}.`)
  const path = `${root}/${encodeURIComponent(key)}`
  if (action === 'get')
    return withStorage(options, 'read', async (stored) => {
      const { value } = await stored.ask<{ value: unknown }>('GET', path)
      console.log(typeof value === 'string' && !options.json ? '%s' : '%j', value)
    })
  if (action === 'delete')
    return withStorage(options, 'delete', async (stored) => {
      const wasThere = await stored.has(path)
      await stored.ask('DELETE', path)
      console.log(wasThere ? 'Deleted %j.' : 'There was no %j to delete.', key)
    })
  if (scope === 'env' && /[=\s]/.test(key))
    throw new UsageError(
      `A variable's name has no "=" or space in it. Give the name alone, and the value with --value.`
    )
  if (scope === 'player' && !isAddress(options.address!))
    console.error("%j is not like a player's address, which is 0x and 40 hex digits.", options.address)
  const value = valueOf(options)
  await withStorage(options, 'write', (stored) => stored.ask('PUT', path, { value }))
  console.log('Set %j.', key)
}

export function deployEnv(name: string, options: Options & { delete?: boolean }): Promise<void> {
  if ((options.value === undefined) === !options.delete) throw new UsageError('Give either --value or --delete.')
  return storage('env', options.delete ? 'delete' : 'set', name, options)
}

export function listPlayers(key: string | undefined, options: PlaceFlags): Promise<void> {
  return withStorage(options, 'read', (stored) => stored.printAll('/players', key === undefined ? {} : { key }))
}
