import type { GuestError, LimitName, Limits } from './errors.js'
import type { HostFunction } from './packing.js'

export type BridgeMethod =
  'setGlobal' | 'call' | 'nameTick' | 'exportNames' | 'answer' | 'runImmediates' | 'status' | 'stack'

/** The methods of the bridge that take and give only numbers. */
export type NumberMethod = 'tick' | 'plainStatus'

/** What a host function gave, or the ticket under which that will come. */
export type Answer = { ticket?: number; value?: unknown; error?: Error }

/** Calls a host function for the guest, and returns the answer that the bridge expects. `bytes` is the parameters' size. */
export type Dispatch = (hostFunction: HostFunction, parameters: unknown[], bytes: number) => Answer

/** One realm of an engine, with the bridge in it. Once it has failed, every call throws that failure. */
export interface Guest {
  /** Why the guest has ended. */
  readonly failure: Error | undefined
  /** Gives the guest its full running time again. */
  renewBudget(): void
  exceed(limit: LimitName, frames?: string, explanation?: string): Error
  send(method: BridgeMethod, value?: unknown): unknown
  /** @unpublished */
  sendNumbers(method: NumberMethod, ...numbers: [] | [number, number]): number
  /** Evaluates a script. If it is a module's factory, `load` starts it. */
  evaluate(source: string, fileName: string, then?: 'load'): void
  /** Runs promise jobs until none is left, and returns the rejections that nothing handled. */
  runJobs(): GuestError[]
  /** The same rejections, from an engine that tells of them only after a turn of the event loop. */
  lateRejections?(): Promise<GuestError[]>
  heapBytes(): number
  dispose(): void
}

export interface Engine {
  createGuest(limits: Limits, dispatch: Dispatch): Promise<Guest>
}
