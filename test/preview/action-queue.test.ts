import { ActionQueue } from '../../packages/preview/src/worker/action-queue.js'

const move = (x) => ({ type: 'mouse', x })
const [press, release] = ['press', 'release'].map((type) => ({ type, button: 0 }))
const edit = (before, text, submits = false) => ({ type: 'edit', entity: 512, before, text, submits })

function queueOf(...actions) {
  const queue = new ActionQueue()
  for (const action of actions) queue.add(action)
  return queue
}

/** What each tick is given, with `text` in the world's field. */
const ticksOf = (queue, count, text = '') =>
  Array.from({ length: count }, () => queue.take(() => text).map((action) => action.text ?? action.x ?? action.type))

it('keeps the pointer on each click until the world has read it', () => {
  const queue = queueOf(move(1), press, release, move(2), press, release)
  expect(ticksOf(queue, 4)).toEqual([[1, 'press'], ['release'], [2, 'press'], ['release']])
})

it('turns the view only after the release before it', () =>
  expect(ticksOf(queueOf(release, { type: 'look' }), 2)).toEqual([['release'], ['look']]))

it('does not hold the view up for walking', () =>
  expect(ticksOf(queueOf({ type: 'press', button: 4 }, { type: 'look' }), 1)).toEqual([['press', 'look']]))

it('lets the scene see what was typed before the click that follows', () =>
  expect(ticksOf(queueOf(edit('', 'a'), edit('a', 'ab'), press), 3)).toEqual([['a', 'ab'], [], ['press']]))

it('lets the scene answer a click before the typing that follows', () =>
  expect(ticksOf(queueOf(press, edit('', 'a')), 4)).toEqual([['press'], [], [], ['a']]))

it('adds new letters to the text that the scene has written meanwhile', () =>
  expect(ticksOf(queueOf(edit('hello', 'hellos'), edit('hellos', 'hellose')), 1, '')).toEqual([['s', 'se']]))

it('does so too for letters in the middle of the old text', () =>
  expect(ticksOf(queueOf(edit('hello', 'hesllo'), edit('hesllo', 'hesello')), 1, '')).toEqual([['s', 'se']]))

it('counts edits only once the scene has answered them', () => {
  const queue = queueOf(edit('', 'a'))
  ticksOf(queue, 1)
  expect(queue.answeredEdits).toBeUndefined()
  ticksOf(queue, 1)
  expect(queue.answeredEdits).toBe(1)
})
