// Jobs for Python, and the workers that do them.
//
// A plain file server cannot send the headers that shared memory needs, so Python cannot be
// interrupted: a job is stopped by ending its worker. While a job takes long, a second worker
// starts, so that an edit need not wait for the job, nor the next job for a restart.

import { downloadRuntime } from "./runtime.js";

const LONG = 700; // milliseconds
const MOST_WORKERS = 3;
const NO_WORKER =
  "the browser did not start its worker. If this host sends a Content-Security-Policy, that must " +
  "allow worker-src blob:, script-src 'wasm-unsafe-eval' and style-src 'unsafe-inline'.";

/** @typedef {{ kind: string, text: string }} Piece */
/** @typedef {{ job: string, [argument: string]: unknown }} Request */
/**
 * @typedef {object} Job
 * @property {Request} request
 * @property {(answer: any) => void} settle
 * @property {(piece: Piece) => void} [onPiece]
 * @property {string} [progress]
 * @property {boolean} [isLong]
 * @property {boolean} [isUnwanted]
 */
/** @typedef {{ worker: Worker, isReady: boolean, job: Job | null }} Slot */

export class Python {
  /** @type {Job[]} */
  #waiting = [];
  /** @type {Slot[]} */
  #slots = [];
  /** @type {Record<string, Blob>} */
  #files = null;
  #script = "";
  #failure = "";
  #isDownloading = false;
  #share = 0;
  #onChange;

  /** @param {() => void} onChange called when `status`, `failure` or `isBusy` may have changed */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  get status() {
    if (this.#failure) return "";
    if (!this.#files) return `Loading Python… ${Math.floor(10 * this.#share) * 10}%`;
    if (!this.#slots.some((slot) => slot.isReady)) return "Starting Python…";
    const job = this.#slots.find((slot) => slot.job?.isLong)?.job;
    return job ? (job.progress ?? "Working…") : "";
  }

  /** Why Python did not load, or "". */
  get failure() {
    return this.#failure;
  }

  get isBusy() {
    return this.#waiting.length > 0 || this.#slots.some((slot) => slot.job);
  }

  /**
   * Gives the answer, `{ failure }` or `{ isStopped }`; or null if the same job was asked again.
   * @param {Request} request
   * @param {Job["onPiece"]} [onPiece]
   */
  ask(request, onPiece) {
    this.forget(request.job);
    return new Promise((settle) => {
      this.#waiting.push({ request, settle, onPiece });
      this.#advance();
    });
  }

  /** Nobody wants this job's answer any more. A short one may finish: that beats a restart. */
  forget(name) {
    for (const job of [...this.#waiting, ...this.#slots.map((slot) => slot.job)]) {
      if (job?.request.job !== name) continue;
      job.isUnwanted = true;
      job.settle(null);
    }
    this.#waiting = this.#waiting.filter((job) => !job.isUnwanted);
    this.#advance();
  }

  stop() {
    for (const job of this.#waiting.splice(0)) job.settle({ isStopped: true });
    for (const slot of this.#slots.filter((each) => each.job)) {
      slot.job.settle({ isStopped: true });
      this.#endWorker(slot);
    }
    this.#advance();
  }

  /** Also tries again after a failure. */
  async load() {
    this.#failure = "";
    if (!this.#files && !this.#isDownloading) {
      this.#isDownloading = true;
      try {
        this.#files = await downloadRuntime((share) => {
          this.#share = share;
          this.#onChange();
        });
        this.#script = URL.createObjectURL(this.#files["worker.js"]);
      } catch (error) {
        this.#failure = error.message;
      }
      this.#isDownloading = false;
    }
    this.#advance();
  }

  #advance() {
    for (const slot of this.#slots) {
      if (slot.job?.isUnwanted && slot.job.isLong) this.#endWorker(slot);
      else if (slot.isReady && !slot.job && this.#waiting.length) this.#begin(slot);
    }
    const areAllBusyForLong = this.#slots.every((slot) => slot.job?.isLong);
    if (this.#failure) {
      for (const job of this.#waiting.splice(0)) job.settle({ failure: "it did not load" });
    } else if (this.#files && areAllBusyForLong && this.#slots.length < MOST_WORKERS) {
      this.#startWorker();
    }
    this.#onChange();
  }

  #startWorker() {
    try {
      /** @type {Slot} */
      const slot = { worker: new Worker(this.#script), isReady: false, job: null };
      slot.worker.onmessage = ({ data }) => this.#hear(slot, data);
      slot.worker.onerror = ({ message }) => this.#hear(slot, { failure: message || NO_WORKER });
      slot.worker.postMessage(this.#files);
      this.#slots.push(slot);
    } catch {
      this.#failure = NO_WORKER; // Safari refuses at once, and the others by an event
      this.#advance();
    }
  }

  /** @param {Slot} slot */
  #begin(slot) {
    const job = (slot.job = this.#waiting.shift());
    slot.worker.postMessage(JSON.stringify(job.request));
    setTimeout(() => {
      job.isLong = true;
      if (slot.job === job) this.#advance();
    }, LONG);
  }

  /**
   * @param {Slot} slot
   * @param {{ piece?: Piece, answer?: string, failure?: string, isReady?: boolean }} message
   */
  #hear(slot, { piece, answer, failure, isReady }) {
    const { job } = slot;
    if (!this.#slots.includes(slot)) return;
    if (piece?.kind === "progress") {
      job.progress = piece.text;
      return this.#onChange();
    }
    if (piece) {
      if (!job.isUnwanted) job.onPiece?.(piece);
      return;
    }
    slot.job = null;
    if (isReady) slot.isReady = true;
    else if (answer) job.settle(JSON.parse(answer));
    else {
      const cause = failure.trim().split("\n").at(-1); // of a traceback
      console.error(failure);
      if (!slot.isReady) this.#failure = cause;
      job?.settle({ failure: cause });
    }
    // After the reader's own Python, nothing in that interpreter can be relied on.
    if (failure !== undefined || job?.request.job === "check") this.#endWorker(slot);
    this.#advance();
  }

  /** @param {Slot} slot */
  #endWorker(slot) {
    slot.worker.terminate();
    this.#slots = this.#slots.filter((other) => other !== slot);
  }
}
