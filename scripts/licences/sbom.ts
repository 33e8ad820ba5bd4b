/** Lists the libraries inside the package for audits, in CycloneDX's format. npm's own tools cannot see them. */
import type { Manifest } from '../packing/libraries.js'
import type { Library } from './library.js'

function componentOf({ name, version, licence }: Library): object {
  // A library with no version is not from npm.
  const purl = version && `pkg:npm/${name.replace('@', '%40')}@${version}`
  return { type: 'library', 'bom-ref': purl ?? name, name, version, purl, licenses: [{ expression: licence }] }
}

/** It has no date and no serial number, so that the same sources give the same tarball. */
export function sbomOf({ name, version, license }: Manifest, included: Record<string, Library[]>): object {
  const components = new Map<string, { library: Library; places: Set<string> }>()
  for (const [place, libraries] of Object.entries(included)) {
    for (const library of libraries) {
      const key = `${library.name} ${library.version}`
      if (!components.has(key)) components.set(key, { library, places: new Set() })
      components.get(key)!.places.add(place)
    }
  }
  return {
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    version: 1,
    metadata: { component: { type: 'application', name, version, licenses: [{ expression: license }] } },
    components: [...components.keys()].sort().map((key) => {
      const { library, places } = components.get(key)!
      return { ...componentOf(library), properties: Array.from(places, (value) => ({ name: 'diorama:place', value })) }
    })
  }
}
