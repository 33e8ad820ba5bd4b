/**
 * The loudness and the eight bands of `AudioAnalysis`, as the desktop explorer measures them.
 *
 * That explorer takes 1,024 stereo frames from its mixer, and transforms them as if left and right were one channel's
 * samples in turn. So a tone shows at half of its frequency, and scenes are tuned to that.
 */
import FFT from 'fft.js'

/** A decoded file. */
export interface Sound {
  sampleRate: number
  channelData: Float32Array[]
}

export const LEVEL_COUNT = 9

const MIXER_RATE = 48_000
const SIZE = 2048
/** In hertz: where each band begins, and where the last ends. */
const EDGES = [0, 60, 120, 250, 500, 1000, 2000, 4000, MIXER_RATE / 2]

let fourier: FFT | undefined

/** The amplitude and then the bands, before any gain, of a sound that is `seconds` in. */
export function levelsOf({ sampleRate, channelData }: Sound, seconds: number, pitch: number, volume: number): number[] {
  const samples = Array.from({ length: SIZE }, (_, i) => {
    const channel = channelData[i & 1] ?? channelData[0]
    const place = (seconds + ((i >> 1) * pitch) / MIXER_RATE) * sampleRate
    const before = Math.floor(place)
    const [from = 0, to = 0] = [channel[before], channel[before + 1]]
    return (from + (to - from) * (place - before)) * volume || 0
  })
  fourier ??= new FFT(SIZE)
  const spectrum: number[] = fourier.createComplexArray()
  fourier.realTransform(spectrum, samples)

  const bins = EDGES.map((hertz) => Math.round((hertz / MIXER_RATE) * SIZE))
  const bands = bins.slice(1).map((end, band) => {
    let sum = 0
    for (let bin = bins[band]; bin < end; bin++) sum += Math.hypot(spectrum[2 * bin], spectrum[2 * bin + 1])
    return sum / (end - bins[band])
  })
  return [Math.hypot(...samples) / Math.sqrt(SIZE), ...bands]
}
