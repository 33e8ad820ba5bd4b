/** The extensions of the files besides code that decide what a test sees. Jest notices changes to no others. */
export const ASSET_EXTENSIONS = 'composite crdt glb gltf bin png jpg jpeg mp3 ogg wav mp4'
  .split(' ')
  .flatMap((name) => [name, name.toUpperCase()])
