/** The side panel. */
import type { LogLine } from '@diorama/host'
import { FIRST_SCENE_ENTITY } from '@diorama/world'
import type { Inspection, Interests, WorkerFunctions } from '../../frames.js'
import type { Stage } from '../stage/stage.js'
import { byId, element, show } from './dom.js'
import { showTree } from './entity-tree.js'

type Row = [label: string, value: string, isBad?: boolean]

const MAX_LINES = 300
const MAX_WARNINGS = 100

const count = (value: number): string => Math.round(value).toLocaleString('en')

function showRows(id: string, rows: Row[]): void {
  const cell = (text: string): Node => element('td', {}, text)
  show(byId(id), rows, () =>
    rows.map(([label, value, isBad]) => element('tr', { className: isBad ? 'bad' : '' }, cell(label), cell(value)))
  )
}

const shorten = (_: string, value: unknown): unknown =>
  typeof value === 'number'
    ? Number(value.toFixed(4))
    : typeof value === 'bigint' || ArrayBuffer.isView(value)
      ? String(value)
      : value

/** The innermost objects and lists stay on one line. */
const describe = (value: unknown): string =>
  JSON.stringify(value, shorten, 2).replace(/[{[]\n[^{}[\]]{0,90}[}\]]/g, (flat) => flat.replace(/\n\s*/g, ' '))

export class Inspector {
  isPaused = false
  private interests: Interests = { inspects: false, selected: undefined, colliders: false, areas: false }
  readonly warnings = new Set<string>()
  private parcels = 1

  constructor(
    private readonly stage: Stage,
    private worker: WorkerFunctions
  ) {
    byId('inspect').onclick = () => this.toggle()
    byId('pause').onclick = () => this.setPaused(!this.isPaused)
    byId('step').onclick = () => {
      this.setPaused(true)
      void this.worker.step()
    }
    byId('restart').onclick = () => void this.worker.restart()
    byId('record').onclick = () => void this.saveRecording()
    byId('filter').oninput = () => this.want({})
    byId('tree').onpointerdown = byId('tree').onclick = ({ target }) => {
      const row = (target as Element).closest('button')
      if (row) this.want({ selected: Number(row.value) })
    }
    for (const kind of ['colliders', 'areas'] as const)
      byId(kind).onchange = () => this.want({ [kind]: byId<HTMLInputElement>(kind).checked })
  }

  toggle(): void {
    this.want({ inspects: !this.interests.inspects })
  }

  /** A click selects while Alt is held, or Pick is on. */
  takesClick({ altKey, clientX, clientY }: PointerEvent): boolean {
    if (!altKey && !(this.interests.inspects && byId<HTMLInputElement>('pick').checked)) return false
    this.want({
      inspects: true,
      selected: this.stage.pick((clientX / innerWidth) * 2 - 1, 1 - (clientY / innerHeight) * 2)
    })
    return true
  }

  /** Turns to the scene of a workspace that the player has come into. */
  follow(worker: WorkerFunctions, parcels: number): void {
    this.worker.setInterests({ inspects: false, selected: undefined, colliders: false, areas: false })
    Object.assign(this, { worker, parcels })
    this.want({ selected: undefined })
  }

  begin(parcels: number): void {
    this.parcels = parcels
    this.warnings.clear()
  }

  /** Of something that is not drawn. */
  warn(text: string): void {
    if (this.warnings.has(text) || this.warnings.size >= MAX_WARNINGS) return
    this.warnings.add(text)
    this.log([{ level: 'warn', text }])
  }

  log(lines: (LogLine & { isServer?: boolean })[]): void {
    const list = byId('console')
    const isAtEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - 4
    for (const { level, text, isServer } of lines)
      list.append(element('div', { className: level }, isServer ? `[server] ${text}` : text))
    while (list.childElementCount > MAX_LINES) list.firstElementChild!.remove()
    if (isAtEnd) list.scrollTop = list.scrollHeight
  }

  show(inspection: Inspection): void {
    const { tick, tickMs, bytes, systems, entities, selected, undrawn, isConnected, isRecordingFull } = inspection
    if (!this.interests.inspects) return
    showRows('costs', [
      ['Tick', count(tick)],
      ['Room', isConnected ? 'connected' : 'not connected'],
      ['Time per tick', `${tickMs.toFixed(2)} ms`],
      ['Bytes per tick', count(bytes)],
      ['Draw calls', count(this.stage.renderer.info.render.calls)]
    ])
    showRows(
      'systems',
      systems.map(([name, ms]) => [name, `${ms.toFixed(2)} ms`])
    )
    showRows('limits', this.limits(entities.filter(({ id }) => (id & 0xffff) >= FIRST_SCENE_ENTITY).length))
    showRows('undrawn', [
      ...undrawn.map(([name, n]): Row => [name, count(n)]),
      ...[...this.warnings].map((text): Row => [text, ''])
    ])
    showTree(byId('tree'), entities, byId<HTMLInputElement>('filter').value, selected?.id)
    const components = Object.entries(selected?.components ?? {}).map(([name, value]) => [name, describe(value)])
    show(byId('components'), components, () =>
      components.flatMap(([name, text]) => [element('b', {}, name), element('pre', {}, text)])
    )
    byId('record').title = isRecordingFull ? 'The recording is full, and ends before now.' : ''
    this.stage.select(selected)
  }

  /** As Decentraland sets them for a number of parcels. */
  private limits(entities: number): Row[] {
    const { triangles, bodies, materials, textures } = this.stage.current.entities.tally()
    const [linear, slow] = [this.parcels, Math.log2(this.parcels + 1)]
    const row = (label: string, used: number, limit: number): Row => [
      label,
      `${count(used)} of ${count(Math.floor(limit))}`,
      used > limit
    ]
    return [
      row('Triangles', triangles, 10_000 * linear),
      row('Entities', entities, 200 * linear),
      row('Bodies', bodies, 300 * linear),
      row('Materials', materials.size, 20 * slow),
      row('Textures', textures.size, 10 * slow)
    ]
  }

  private want(changed: Partial<Interests>): void {
    this.interests = { ...this.interests, ...changed }
    byId('inspector').hidden = !this.interests.inspects
    if (!this.interests.inspects) this.stage.select(undefined)
    this.stage.showOutlines(this.interests)
    this.worker.setInterests(this.interests)
  }

  private setPaused(isPaused: boolean): void {
    this.isPaused = isPaused
    byId('pause').textContent = isPaused ? 'Resume' : 'Pause'
    this.worker.setPaused(isPaused)
  }

  private async saveRecording(): Promise<void> {
    const text = await this.worker.record()
    if (text === undefined) return
    const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }))
    element('a', { href, download: 'play.recording.json' }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }
}
