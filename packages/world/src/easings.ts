/** The easings of easings.net. Each maps the share of time that has passed to the share of the way. */
import { EasingFunction } from '@diorama/ecs'

type Easing = (time: number) => number

const power =
  (exponent: number): Easing =>
  (t) =>
    t ** exponent
const sine: Easing = (t) => 1 - Math.cos((t * Math.PI) / 2)
const exponential: Easing = (t) => (t === 0 ? 0 : 2 ** (10 * t - 10))
const circular: Easing = (t) => 1 - Math.sqrt(1 - t * t)
const back =
  (overshoot: number): Easing =>
  (t) =>
    t * t * ((overshoot + 1) * t - overshoot)
const elastic =
  (period: number): Easing =>
  (t) =>
    exponential(t) * Math.cos(((t - 1) * 2 * Math.PI) / period)

/** Four parabolas, by the time of each one's top and its height, in units of 1 / 2.75. */
const BOUNCES = [
  { until: 1, top: 0, height: 1 },
  { until: 2, top: 1.5, height: 1 / 4 },
  { until: 2.5, top: 2.25, height: 1 / 16 },
  { until: Infinity, top: 2.625, height: 1 / 64 }
]
const bounce: Easing = (t) => {
  const time = (1 - t) * 2.75
  const { top, height } = BOUNCES.find(({ until }) => time < until)!
  return height - (time - top) ** 2
}

const OVERSHOOT = 1.70158

/** From each "in" easing of the enum, which lists its "out" and its "in and out" next. Two of those use other constants. */
const FAMILIES: [first: EasingFunction, easeIn: Easing, halfOfInOut?: Easing][] = [
  [EasingFunction.EF_EASEINQUAD, power(2)],
  [EasingFunction.EF_EASEINSINE, sine],
  [EasingFunction.EF_EASEINEXPO, exponential],
  [EasingFunction.EF_EASEINELASTIC, elastic(0.3), elastic(0.45)],
  [EasingFunction.EF_EASEINBOUNCE, bounce],
  [EasingFunction.EF_EASEINCUBIC, power(3)],
  [EasingFunction.EF_EASEINQUART, power(4)],
  [EasingFunction.EF_EASEINQUINT, power(5)],
  [EasingFunction.EF_EASEINCIRC, circular],
  [EasingFunction.EF_EASEINBACK, back(OVERSHOOT), back(OVERSHOOT * 1.525)]
]

const EASINGS = new Map<EasingFunction, Easing>()
for (const [first, easeIn, half = easeIn] of FAMILIES) {
  EASINGS.set(first, easeIn)
  EASINGS.set(first + 1, (t) => 1 - easeIn(1 - t))
  EASINGS.set(first + 2, (t) => (t < 0.5 ? half(2 * t) / 2 : 1 - half(2 - 2 * t) / 2))
}

export function ease(easing: EasingFunction, time: number): number {
  return time <= 0 ? 0 : time >= 1 ? 1 : (EASINGS.get(easing)?.(time) ?? time)
}
