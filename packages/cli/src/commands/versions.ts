import type { ListedVersion, VersionList } from '@diorama/server/publishing'
import { ask, plainLines, type TargetFlags, targetOf } from './publishing-target.js'

function describeRooms({ rooms }: ListedVersion): string {
  if (!rooms) return 'unknown'
  const described = rooms.map(({ name, players, state }) => {
    const count = `${players} ${players === 1 ? 'player' : 'players'}`
    return `${name} (${state === 'running' ? count : `${count}, ${state}`})`
  })
  return described.join(', ') || 'none'
}

export async function listVersions(options: TargetFlags & { json?: boolean }): Promise<void> {
  const list = await ask<VersionList>(`${targetOf(options).sceneUrl}/versions`, 'GET')
  if (options.json) return console.log('%s', JSON.stringify(list, null, 2))
  const rows = [
    ['VERSION', 'PUBLISHED', 'STATUS', 'ROOMS'],
    ...list.versions.map((version) => [
      version.id,
      version.publishedAt?.replace(/\.\d+Z$/, 'Z') ?? 'unknown',
      version.isCurrent ? 'current' : 'earlier',
      describeRooms(version)
    ])
  ]
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0))
  for (const row of rows)
    console.log('%s', plainLines(row.map((cell, column) => cell.padEnd(widths[column])).join('  ')).trimEnd())
}
