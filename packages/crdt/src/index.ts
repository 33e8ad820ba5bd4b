export { entityNumber, entityVersion, toEntityId } from './entity-id.js'
export { CrdtMessageType, type Message } from './message.js'
export { decodeMessages, MessageReader } from './reader.js'
export { addToValueSet, comparePayloads, compareWrites, type Write } from './rules.js'
export { type BatchResult, CrdtState, type CrdtStateOptions } from './state.js'
export { createMemoryTransports, createPortTransport, type PortLike, type Transport } from './transport.js'
export { encodeMessages } from './writer.js'
export { type FieldChecks, isNumber, isOptionalText, isPoint, isText, shape, wrongFieldOf } from './wire/checks.js'
export * from './wire/differences.js'
export {
  createFrameCodec,
  FRAME_HEADER_BYTES,
  FRAME_TYPES,
  type FrameCodec,
  type PlayerPose,
  POSE_BYTES,
  type WireFrame
} from './wire/frames.js'
export * from './wire/handshake.js'
export { metresBetween, MoveReports } from './wire/move-reports.js'
export { PacketKind, SERVER_ADDRESS } from './wire/packets.js'
export { EXPLORER_PROTOCOL, type ExplorerProof, type CloseNotice, joinPath } from './wire/explorer-handshake.js'
export { bundleIdIn, MOVES_MARK, SCRIPT_NAME_MARK, scriptNameOf, type SourceMapMarks } from './wire/bundle-marks.js'
export { Allowance } from './wire/allowance.js'
export { decodeErrorReport, errorKeyOf, ErrorOutbox, type ErrorReport } from './wire/error-reports.js'
