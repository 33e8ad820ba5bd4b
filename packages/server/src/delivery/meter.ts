const BURST_SECONDS = 2

/** A token bucket, for packets and for bytes. It holds two seconds' worth. */
export class Meter {
  private packets: number
  private bytes: number

  constructor(
    private readonly packetsPerSecond: number,
    private readonly bytesPerSecond: number,
    private filledAt: number
  ) {
    this.packets = packetsPerSecond * BURST_SECONDS
    this.bytes = bytesPerSecond * BURST_SECONDS
  }

  /** Spends the tokens. Returns false, and spends none, if there are too few. */
  take(packets: number, bytes: number, nowSeconds: number): boolean {
    const passed = nowSeconds - this.filledAt
    this.filledAt = nowSeconds
    this.packets = Math.min(this.packets + passed * this.packetsPerSecond, this.packetsPerSecond * BURST_SECONDS)
    this.bytes = Math.min(this.bytes + passed * this.bytesPerSecond, this.bytesPerSecond * BURST_SECONDS)
    if (packets > this.packets || bytes > this.bytes) return false
    this.packets -= packets
    this.bytes -= bytes
    return true
  }
}
