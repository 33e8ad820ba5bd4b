/** The routes of a catalyst, which holds Genesis City, and of a Worlds server. */
import { randomUUID } from 'node:crypto'
import type { AuthLink } from '@diorama/crdt'
import { type Signer, signRequest } from '@diorama/server/keys'
import type { DeployedFile, Entity } from './deployment.js'
import { ask, ServerFault, withRetries } from './http.js'
import { plainText } from './terminal.js'

/** A scene that is on a server now. */
export interface PresentScene {
  title: string
  base: string
  parcels: string[]
}

interface EntityJson {
  pointers: string[]
  metadata?: { display?: { title?: string }; scene?: { base?: string } }
}

/** The ids go into a URL, which proxies take up to a few kilobytes. */
const IDS_PER_REQUEST = 30
const SCENES_PER_PAGE = 100

function listIn<T>(answer: unknown): T[] {
  if (Array.isArray(answer)) return answer
  throw new ServerFault(200, 'Its answer is not that of a content server.')
}

function describe({ pointers, metadata }: Partial<EntityJson> = {}, given = pointers): PresentScene {
  const parcels = listIn<string>(given).map(plainText)
  return {
    title: plainText(metadata?.display?.title ?? 'untitled'),
    base: plainText(metadata?.scene?.base ?? parcels[0]),
    parcels
  }
}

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
      for (const { cid, available } of listIn<{ cid: string; available: boolean }>(
        await ask(this.at(`/available-content?${query}`))
      ))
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
    const boundary = randomUUID()
    const fields = authChain.flatMap(({ type, payload, signature = '' }, i) =>
      Object.entries({ type, payload, signature }).map(([name, value]) => [`authChain[${i}][${name}]`, value])
    )
    const head = (disposition: string): string =>
      `--${boundary}\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`
    const body = [
      ...[['entityId', entity.id], ...fields].map(([name, value]) => `${head(`name="${name}"`)}${value}\r\n`),
      ...[entity, ...files].flatMap(({ id, bytes }) => [
        head(`name="${id}"; filename="${id}"\r\nContent-Type: application/octet-stream`),
        bytes,
        '\r\n'
      ]),
      `--${boundary}--\r\n`
    ].map((part) => (typeof part === 'string' ? Buffer.from(part) : part))
    const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` }
    await ask(this.at('/entities'), { method: 'POST', headers, body, onProgress })
  }

  async scenesAt(parcels: string[]): Promise<PresentScene[]> {
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: [Buffer.from(JSON.stringify({ pointers: parcels }))]
    }
    return listIn<EntityJson>(await withRetries(() => ask(this.at('/entities/active'), request))).map((entity) =>
      describe(entity)
    )
  }

  /** None for a World to which nothing has been deployed. */
  async scenesOf(world: string): Promise<PresentScene[]> {
    const found: PresentScene[] = []
    for (;;) {
      const url = this.at(`/world/${encodeURIComponent(world)}/scenes?limit=${SCENES_PER_PAGE}&offset=${found.length}`)
      const { scenes, total } = Object(
        await withRetries(() => ask(url)).catch((fault: ServerFault) =>
          fault.status === 404 ? { scenes: [] } : Promise.reject(fault)
        )
      )
      const page = listIn<{ entity?: EntityJson; parcels?: string[] }>(scenes)
      found.push(...page.map(({ entity, parcels }) => describe(entity, parcels)))
      if (page.length === 0 || !(found.length < total)) return found
    }
  }

  /** The World's owner, and those whom they have let deploy. Empty if the server does not say. */
  async deployersOf(world: string): Promise<string[]> {
    const { owner, permissions } = Object(
      await ask(this.at(`/world/${encodeURIComponent(world)}/permissions`)).catch(() => {})
    )
    return [owner ?? [], permissions?.deployment?.wallets ?? []]
      .flat()
      .map((address) => plainText(address).toLowerCase())
  }

  async removeScene(world: string, { parcels }: PresentScene, signer: Signer): Promise<void> {
    const parcel = parcels[0].replace(/[^\d,-]/g, '')
    await this.remove(`/world/${encodeURIComponent(world)}/scenes/${parcel}`, signer)
  }

  removeWorld(world: string, signer: Signer): Promise<void> {
    return this.remove(`/entities/${encodeURIComponent(world)}`, signer)
  }

  private async remove(path: string, signer: Signer): Promise<void> {
    const url = this.at(path)
    await withRetries(() => ask(url, { method: 'DELETE', headers: signRequest(signer, 'DELETE', url) }))
  }

  private at(path: string): URL {
    return new URL(this.url + path)
  }
}
