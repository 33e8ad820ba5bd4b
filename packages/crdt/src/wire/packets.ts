/** The names that a scene, a player's host and a server must agree on when they exchange packets. */

/** The sender of all that a server's scene says. No player's address can look like it. */
export const SERVER_ADDRESS = 'authoritative-server'

/** A packet's first byte. Those below 10 are the official ones. */
export enum PacketKind {
  /** Network messages that their receiver applies whatever their clocks. */
  Correction = 5,
  /** A name, the time of sending as an Int64, and a value. */
  Event = 6,
  Changes = 7,
  /** With `Shapes` as its second byte, it also asks for those of the server. */
  StateRequest = 8,
  /** A part of the state. An empty one ends it. */
  State = 9,
  /** A name, the request's number as an Int64, and a value. */
  Request = 10,
  /** As a request. */
  Reply = 11,
  /** As a request, with the reason for its value. */
  Failure = 12,
  /** The player's time and the server's, as doubles. The server fills in the second and sends it back. */
  Clock = 13,
  /** A double that differs for each run of the server. Only a server whose restart leaves its players connected sends it. */
  Run = 14,
  /** Three doubles: where the player is to move themselves. Only a server that cannot move them sends it. */
  Teleport = 15,
  /** Several packets, each after its length as a Uint16. Only a server on a host that counts its packets sends it. */
  Pack = 16,
  /** Fingerprints of the sender's schemas, or news of one that differs. A player sends it only to a server that did. */
  Shapes = 17,
  /** An `ErrorReport` as JSON. A player sends it only to the scene's own server, which keeps it from its scene. */
  ErrorReport = 18
}
