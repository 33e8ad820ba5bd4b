/** The easings of easings.net, but for the elastic ones. Each maps the share of time that has passed to the share of the way. */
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

/** From each "in" easing of the enum, which lists its "out" and its "in and out" next. One of those uses another constant. */
const FAMILIES: [first: EasingFunction, easeIn: Easing, halfOfInOut?: Easing][] = [
  [EasingFunction.EF_EASEINQUAD, power(2)],
  [EasingFunction.EF_EASEINSINE, sine],
  [EasingFunction.EF_EASEINEXPO, exponential],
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

/** Explorers swing this much further than easings.net. It is 1 at the time 0, and dies away on either side. */
function swing(time: number, period: number): number {
  const phase = (time * 2 * Math.PI) / period - Math.asin(1 / OVERSHOOT)
  return -OVERSHOOT * 2 ** (-10 * Math.abs(time)) * Math.sin(phase)
}

EASINGS.set(EasingFunction.EF_EASEINELASTIC, (t) => swing(t - 1, 0.3))
EASINGS.set(EasingFunction.EF_EASEOUTELASTIC, (t) => 1 - swing(t, 0.3))
EASINGS.set(EasingFunction.EF_EASEELASTIC, (t) =>
  t < 0.5 ? swing(2 * t - 1, 0.45) / 2 : 1 - swing(2 * t - 1, 0.45) / 2
)

export function ease(easing: EasingFunction, time: number): number {
  return time <= 0 ? 0 : time >= 1 ? 1 : (EASINGS.get(easing)?.(time) ?? time)
}
