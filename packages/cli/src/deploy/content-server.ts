/** The routes of a catalyst, which holds Genesis City, and of a Worlds server. */
import { randomUUID } from 'node:crypto'
import type { AuthLink } from '@diorama/crdt'
import { type Signer, signRequest } from '@diorama/server/keys'
import type { DeployedFile, Entity, EntityJson } from './deployment.js'
import { ask, changeOnServer, download, ServerFault, withRetries } from './http.js'
import { plainText } from './terminal.js'

/** A scene that is on a server now. */
export interface PresentScene {
  title: string
  base: string
  parcels: string[]
  /** The id of its entity. This and the fields below are missing if the server leaves them out. */
  id?: string
  entity?: EntityJson
  sizeBytes?: number
}

/** Who may deploy to a World. */
export interface Deployers {
  everywhere: string[]
  /** The addresses that may deploy to some of its parcels only. */
  inPart: string[]
}

interface ListedScene {
  entityId?: string
  entity?: EntityJson
  parcels?: string[]
  size?: string
}

type FormField = [name: string, value: string | Uint8Array]

/** The ids go into a URL, which proxies take up to a few kilobytes. */
const IDS_PER_REQUEST = 30
const ITEMS_PER_PAGE = 100
/** A catalyst answers about 1,000 at a time. */
const POINTERS_PER_REQUEST = 500

function listIn<T>(answer: unknown): T[] {
  if (Array.isArray(answer)) return answer
  throw new ServerFault(200, 'Its answer is not that of a content server.')
}

function describe({ entityId, entity, parcels: given, size }: ListedScene): PresentScene {
  const parcels = listIn<string>(given ?? entity?.pointers).map(plainText)
  const id = entityId ?? entity?.id
  return {
    title: plainText(entity?.metadata?.display?.title ?? 'untitled'),
    base: plainText(entity?.metadata?.scene?.base ?? parcels[0]),
    parcels,
    // The id is printed in a command that the author may paste.
    id: typeof id === 'string' && /^\w+$/.test(id) ? id : undefined,
    entity,
    sizeBytes: Number(size) >= 0 ? Number(size) : undefined
  }
}

const keyOf = ({ id, entity, parcels }: PresentScene): string => JSON.stringify([id, entity?.timestamp, parcels])

/** Whether that very deployment is among the scenes, and not another on its parcels. */
export const isAmong = (scene: PresentScene, scenes: PresentScene[]): boolean =>
  scenes.some((each) => each.parcels[0] === scene.parcels[0] && keyOf(each) === keyOf(scene))

function formOf(fields: FormField[]): { headers: Record<string, string>; body: Uint8Array[] } {
  const boundary = randomUUID()
  const body = fields.flatMap(([name, value]) => {
    const file = typeof value === 'string' ? '' : `; filename="${name}"\r\nContent-Type: application/octet-stream`
    return [`--${boundary}\r\nContent-Disposition: form-data; name="${name}"${file}\r\n\r\n`, value, '\r\n']
  })
  return {
    headers: { 'content-type': `multipart/form-data; boundary=${boundary}` },
    body: [...body, `--${boundary}--\r\n`].map((part) => (typeof part === 'string' ? Buffer.from(part) : part))
  }
}

const orIfMissing =
  <T>(value: T) =>
  (fault: ServerFault): T | Promise<never> =>
    fault.status === 404 ? value : Promise.reject(fault)

export class ContentServer {
  /** `url` has no slash at its end. A catalyst's ends in `/content`. */
  constructor(readonly url: string) {}

  async lacking(files: DeployedFile[]): Promise<DeployedFile[]> {
    const stored = new Set<string>()
    for (let at = 0; at < files.length; at += IDS_PER_REQUEST) {
      const query = files
        .slice(at, at + IDS_PER_REQUEST)
        .map(({ id }) => `cid=${id}`)
        .join('&')
      const answer = await withRetries(() => ask(this.at(`/available-content?${query}`)))
      for (const { cid, available } of listIn<{ cid: string; available: boolean }>(answer))
        if (available) stored.add(cid)
    }
    return files.filter(({ id }) => !stored.has(id))
  }

  async upload(
    entity: Entity,
    authChain: AuthLink[],
    files: DeployedFile[],
    onProgress: (share: number) => void
  ): Promise<void> {
    const links = authChain.flatMap(({ type, payload, signature = '' }, i) =>
      Object.entries({ type, payload, signature }).map(([name, value]): FormField => [
        `authChain[${i}][${name}]`,
        value
      ])
    )
    const contents = [entity, ...files].map(({ id, bytes }): FormField => [id, bytes])
    const form = formOf([['entityId', entity.id], ...links, ...contents])
    await ask(this.at('/entities'), { method: 'POST', ...form, onProgress })
  }

  /** The bytes that are stored under a content id, if there are any. */
  content(id: string): Promise<Buffer | undefined> {
    return withRetries(() => download(this.at(`/contents/${encodeURIComponent(id)}`))).catch(orIfMissing(undefined))
  }

  /** The scenes of Genesis City that have any of the parcels. */
  async scenesAt(parcels: string[]): Promise<PresentScene[]> {
    const found = new Map<string, PresentScene>()
    for (let at = 0; at < parcels.length; at += POINTERS_PER_REQUEST) {
      const request = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: [Buffer.from(JSON.stringify({ pointers: parcels.slice(at, at + POINTERS_PER_REQUEST) }))]
      }
      for (const entity of listIn<EntityJson>(await withRetries(() => ask(this.at('/entities/active'), request)))) {
        const scene = describe({ entity })
        found.set(keyOf(scene), scene)
      }
    }
    return [...found.values()]
  }

  /** None for a World to which nothing has been deployed. */
  async scenesOf(world: string): Promise<PresentScene[]> {
    return (await this.allPages<ListedScene>(world, 'scenes', 'scenes')).map(describe)
  }

  /** Both lists are empty if the server does not say. */
  async deployersOf(world: string): Promise<Deployers> {
    const { owner, permissions, summary } = Object(await ask(this.inWorld(world, 'permissions')).catch(() => {}))
    const wallets: unknown[] = [permissions?.deployment?.wallets ?? []].flat()
    const isInPart = (address: unknown): boolean =>
      address !== owner &&
      [summary?.[String(address)]].flat().some((each) => each?.permission === 'deployment' && each.world_wide === false)
    const asText = (addresses: unknown[]): string[] => addresses.map((each) => plainText(each).toLowerCase())
    return {
      everywhere: asText([owner ?? [], wallets.filter((each) => !isInPart(each))].flat()),
      inPart: asText(wallets.filter(isInPart))
    }
  }

  /** For an address that may deploy to some of a World's parcels only. Empty if the server does not say. */
  async parcelsOfDeployer(world: string, address: string): Promise<string[]> {
    const route = `permissions/deployment/address/${address}/parcels`
    return (await this.allPages<string>(world, route, 'parcels').catch(() => [])).map(plainText)
  }

  /** The parcel where a World's visitors arrive, if it has one and the server says so. */
  async spawnOf(world: string): Promise<string | undefined> {
    const settings = await withRetries(() => ask(this.inWorld(world, 'settings'))).catch((fault: ServerFault) =>
      fault.mayPass ? Promise.reject(fault) : {}
    )
    const { spawn_coordinates: parcel } = Object(settings)
    return typeof parcel === 'string' ? plainText(parcel) : undefined
  }

  setSpawn(world: string, parcel: string, signer: Signer): Promise<void> {
    const url = this.inWorld(world, 'settings')
    const { headers, body } = formOf([['spawn_coordinates', parcel]])
    return changeOnServer(
      () => ask(url, { method: 'PUT', headers: { ...headers, ...signRequest(signer, 'PUT', url) }, body }),
      async () => (await this.spawnOf(world)) === parcel
    )
  }

  removeScene(world: string, scene: PresentScene, signer: Signer): Promise<void> {
    const url = this.inWorld(world, `scenes/${scene.parcels[0].replace(/[^\d,-]/g, '')}`)
    return this.remove(url, signer, async () => !isAmong(scene, await this.scenesOf(world)))
  }

  removeWorld(world: string, signer: Signer): Promise<void> {
    const url = this.at(`/entities/${encodeURIComponent(world)}`)
    return this.remove(url, signer, async () => (await this.scenesOf(world)).length === 0)
  }

  private remove(url: URL, signer: Signer, isGone: () => Promise<boolean>): Promise<void> {
    return changeOnServer(() => ask(url, { method: 'DELETE', headers: signRequest(signer, 'DELETE', url) }), isGone)
  }

  private async allPages<T>(world: string, route: string, field: string): Promise<T[]> {
    const found: T[] = []
    for (;;) {
      const url = this.inWorld(world, `${route}?limit=${ITEMS_PER_PAGE}&offset=${found.length}`)
      const answer = Object(await withRetries(() => ask(url)).catch(orIfMissing({ [field]: [] })))
      const page = listIn<T>(answer[field])
      found.push(...page)
      if (page.length === 0 || !(found.length < answer.total)) return found
    }
  }

  private inWorld(world: string, route: string): URL {
    return this.at(`/world/${encodeURIComponent(world)}/${route}`)
  }

  private at(path: string): URL {
    return new URL(this.url + path)
  }
}
