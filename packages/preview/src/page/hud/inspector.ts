/** The side panel. */
import type { Inspection, Interests } from '../../frames.js'
import type { SceneView } from '../scene-view.js'
import type { Stage } from '../stage/stage.js'
import type { Workspace } from '../workspace.js'
import { ConsolePanel } from './console-panel.js'
import { byId, element, show } from './dom.js'
import { showTree } from './entity-tree.js'

type Row = [label: string, value: string, isBad?: boolean]

const count = (value: number): string => Math.round(value).toLocaleString('en')

function showRows(id: string, rows: Row[]): void {
  const cell = (text: string): Node => element('td', {}, text)
  show(byId(id), rows, () =>
    rows.map(([label, value, isBad]) => element('tr', { className: isBad ? 'bad' : '' }, cell(label), cell(value)))
  )
}

const budgetRow = ({ kind, used, limit }: Inspection['budgets'][number]): Row => [
  kind[0].toUpperCase() + kind.slice(1),
  `${count(used)} of ${count(limit)}`,
  used > limit
]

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
  readonly console = new ConsolePanel(byId('console'))
  private interests: Interests = { inspects: false, selected: undefined, colliders: false, areas: false }
  /** The scene that is inspected: the player's, or a neighbour in which an entity was picked. */
  private view: SceneView
  /** Whether the tree has yet to scroll to an entity that was picked. */
  private owesScroll = false

  constructor(
    private readonly stage: Stage,
    private readonly workspace: Workspace
  ) {
    this.view = workspace.current
    byId('inspect').onclick = byId('close').onclick = () => this.toggle()
    byId('pause').onclick = () => this.setPaused(!workspace.isPaused)
    byId('step').onclick = () => {
      if (!workspace.isPaused) this.setPaused(true)
      void workspace.step()
    }
    byId('restart').onclick = () => workspace.restart()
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
    const hit = this.stage.pick((clientX / innerWidth) * 2 - 1, 1 - (clientY / innerHeight) * 2)
    this.view = this.workspace.views.find(({ plot }) => plot === hit?.plot) ?? this.workspace.current
    if (hit) {
      byId<HTMLInputElement>('filter').value = ''
      byId('tree').closest('details')!.open = true
    }
    this.owesScroll = hit !== undefined
    this.want({ inspects: true, selected: hit?.entity })
    return true
  }

  /** Turns to the scene of a workspace that the player has come into. */
  follow(): void {
    this.view = this.workspace.current
    this.want({ selected: undefined })
  }

  show(view: SceneView, inspection: Inspection): void {
    const { tick, tickMs, bytes, systems, entities, selected, undrawn, isConnected, isRecordingFull } = inspection
    if (!this.interests.inspects || view !== this.view) return
    byId('inspected').textContent = view.name ?? ''
    const isTrace = view.build?.trace !== undefined
    // No code runs for a trace, so it has no costs to measure.
    const measured: Row[] = [
      ['Time per tick', `${tickMs.toFixed(2)} ms`],
      ['Bytes per tick', count(bytes)]
    ]
    showRows('costs', [
      ['Tick', count(tick)],
      ['Room', isConnected ? 'connected' : 'not connected'],
      ...(isTrace ? [] : measured),
      ['Draw calls', count(this.stage.renderer.info.render.calls)]
    ])
    showRows(
      'systems',
      systems.map(([name, ms]) => [name, `${ms.toFixed(2)} ms`])
    )
    showRows('limits', inspection.budgets.map(budgetRow))
    showRows('undrawn', [
      ...undrawn.map(([name, n]): Row => [name, count(n)]),
      ...[...view.warnings].map((text): Row => [text, ''])
    ])
    showTree(byId('tree'), entities, byId<HTMLInputElement>('filter').value, selected?.id)
    const name = entities.find(({ id }) => id === selected?.id)?.name ?? '(removed)'
    show(byId('selected'), selected ? `${selected.id} ${name}` : '', (text) => (text ? [text] : []))
    if (this.owesScroll && selected?.id === this.interests.selected) {
      this.owesScroll = false
      byId('tree').querySelector('.selected')?.scrollIntoView({ block: 'nearest' })
      byId('selected').scrollIntoView({ block: 'nearest' })
    }
    const components = Object.entries(selected?.components ?? {}).map(([name, value]) => [name, describe(value)])
    show(byId('components'), components, () =>
      components.flatMap(([name, text]) => [element('b', {}, name), element('pre', {}, text)])
    )
    byId('record').title = isRecordingFull ? 'The recording is full, and ends before now.' : ''
    byId('record').hidden = isTrace
    this.stage.select(selected, view.plot)
  }

  private want(changed: Partial<Interests>): void {
    const wasOpen = this.interests.inspects
    this.interests = { ...this.interests, ...changed }
    byId('inspector').hidden = !this.interests.inspects
    if (!wasOpen) this.console.scrollToEnd()
    if (!this.interests.inspects) this.stage.select(undefined)
    this.stage.showOutlines(this.interests)
    const { inspects, selected, colliders, areas } = this.interests
    for (const view of this.workspace.views) {
      const isCurrent = view === this.workspace.current
      void view.worker.setInterests({
        inspects: inspects && view === this.view,
        selected,
        colliders: colliders && isCurrent,
        areas: areas && isCurrent
      })
    }
  }

  private setPaused(isPaused: boolean): void {
    byId('pause').textContent = isPaused ? 'Resume' : 'Pause'
    this.workspace.setPaused(isPaused)
  }

  private async saveRecording(): Promise<void> {
    const text = await this.view.worker.record()
    if (text === undefined) return
    const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }))
    element('a', { href, download: 'play.recording.json' }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }
}
