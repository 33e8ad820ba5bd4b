/** Uncaught errors, and the sandbox's limits. */
import { formatSceneError, type SceneError } from '@diorama/host'
import { isAboutBeingOffline, usesInternet } from '../offline.js'
import type { Play } from '../play.js'
import { literal } from '../step.js'
import { type FindingKind, type Symptom, withoutNumbers } from './finding.js'

/** What is thrown when code goes on without the socket, room or account that it could not get. */
const NO_CONNECTION =
  /'(send\w*|state|on[A-Z]\w*|on|emit|sessionId|leave|close|connection|readyState|publicKey)' of (undefined|null)|socket|connect|\[object Object]|^\{|^undefined$/i

function symptomOf(play: Play, scene: string, error: SceneError, isAlone: boolean): Symptom {
  const { message, frames, limit } = error
  // A limit is passed at whichever line happens to be running.
  const place = limit ? undefined : /([^\s(][^(]*:\d+):\d+\)?$/.exec(frames[0] ?? '')?.[1]
  const assertion =
    isAlone && !usesInternet(play)
      ? `expect(${scene}.errors).toEqual([])`
      : `expect(${scene}.errors.map((error) => error.message)).not.toContain(${literal(message)})`
  return {
    code: limit ? 'limit' : 'error',
    key: limit ?? place ?? withoutNumbers(message),
    message: formatSceneError({ ...error, frames: [] }).replace(/^Error|^The scene/, (start) =>
      scene !== 'room.server' ? start : start === 'Error' ? "The server's error" : "The server's scene"
    ),
    title: limit
      ? `stays within the ${limit} limit`
      : `throws no error${place ? ` in ${place.replace(/:\d+$/, '')}` : ''}`,
    frames,
    assertion: [assertion],
    suggestsNoConnection: NO_CONNECTION.test(message) || limit === 'wait'
  }
}

export const errors: FindingKind = () => ({
  look: (play) =>
    [...play.scenes].flatMap(([scene, { errors: all }]) =>
      all.filter((error) => !isAboutBeingOffline(error)).map((error) => symptomOf(play, scene, error, all.length === 1))
    )
})
