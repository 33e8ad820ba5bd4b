import { withLargerText } from '../../packages/preview/src/page/screen/small-text.js'

const sizeIn = (width, height, fontSize = 10) =>
  withLargerText(
    { rect: { width, height }, padding: [0, 0, 0, 0], textWidth: width, text: { value: 'Sign here', fontSize } },
    30
  ).text.fontSize

it('grows text to the wanted size where there is room', () => expect(sizeIn(400, 60)).toBe(30))

it('grows it no higher than its element', () => expect(sizeIn(400, 24)).toBe(20))

it('does not grow it on to another line', () => {
  // These words are 4.3 times as wide as their size.
  expect(sizeIn(86, 200)).toBeLessThanOrEqual(20)
  expect(sizeIn(86, 200)).toBeGreaterThan(18)
})

it('leaves larger text alone', () => expect(sizeIn(400, 60, 40)).toBe(40))
