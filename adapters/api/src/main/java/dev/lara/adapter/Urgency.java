package dev.lara.adapter;

/**
 * Why a store {@linkplain Execution#reclaim wants back} what a statement with an unread result
 * holds there.
 */
public enum Urgency {
  /** Another statement is waiting for one of its connections. */
  CONNECTION_WANTED,
  /** Its locks keep out any other program that wants to write. */
  WRITERS_LOCKED_OUT,
  /** An open transaction holds up the store's housekeeping. */
  ROUTINE
}
