// The address and the entry of the history follow the open program, a little behind it.

import { linkTo } from "./link.js";

const PAUSE = 350; // milliseconds: Safari allows 100 changes in 30 seconds

let timer = 0;
let waiting = null;

/** Writes it now, or as soon as the browser allows. */
export function followInAddress(program, isEmbedded) {
  waiting = { program, isEmbedded };
  if (!timer) flushAddress();
}

export function flushAddress() {
  const next = waiting;
  leaveAddress();
  if (!next) return;
  timer = setTimeout(flushAddress, PAUSE);
  try {
    const { program, isEmbedded } = next;
    history.replaceState({ program }, "", linkTo(program.work, isEmbedded));
  } catch {
    // The program is longer than this browser's addresses. It is still saved.
  }
}

/** What has not been written yet belongs to an entry that the reader has left. */
export function leaveAddress() {
  clearTimeout(timer);
  timer = 0;
  waiting = null;
}
