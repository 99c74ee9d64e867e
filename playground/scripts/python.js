// Jobs for Python, and the workers that do them.
//
// A plain file server cannot send the headers that shared memory needs, so Python cannot be
// interrupted: a job is stopped by ending its worker. While a job takes long, a second worker
// starts, so that an edit need not wait for the job, nor the next job for a restart.

import { downloadRuntime } from "./runtime.js";

const LONG = 700; // milliseconds
const MOST_WORKERS = 3;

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
/** @typedef {{ worker: Worker, isReady: boolean, job: Job | null }} Hand */

export class Python {
  /** @type {Job[]} */
  #waiting = [];
  /** @type {Hand[]} */
  #hands = [];
  /** @type {Record<string, Blob>} */
  #files = null;
  #script = "";
  #failure = "";
  #isDownloading = false;
  #share = 0;
  #onChange;

  /** @param {() => void} onChange called when `status` or `isBusy` may have changed */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  get status() {
    if (this.#failure) return `Python did not load: ${this.#failure}. Run tries again.`;
    if (!this.#files) return `Loading Python… ${Math.floor(10 * this.#share) * 10}%`;
    if (!this.#hands.some((hand) => hand.isReady)) return "Starting Python…";
    const job = this.#hands.find((hand) => hand.job?.isLong)?.job;
    return job ? (job.progress ?? "Working…") : "";
  }

  get isBusy() {
    return this.#waiting.length > 0 || this.#hands.some((hand) => hand.job);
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
    for (const job of [...this.#waiting, ...this.#hands.map((hand) => hand.job)]) {
      if (job?.request.job !== name) continue;
      job.isUnwanted = true;
      job.settle(null);
    }
    this.#waiting = this.#waiting.filter((job) => !job.isUnwanted);
    this.#advance();
  }

  stop() {
    for (const job of this.#waiting.splice(0)) job.settle({ isStopped: true });
    for (const hand of this.#hands.filter((each) => each.job)) {
      hand.job.settle({ isStopped: true });
      this.#dismiss(hand);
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
    for (const hand of this.#hands) {
      if (hand.job?.isUnwanted && hand.job.isLong) this.#dismiss(hand);
      else if (hand.isReady && !hand.job && this.#waiting.length) this.#begin(hand);
    }
    const areAllTied = this.#hands.every((hand) => hand.job?.isLong);
    if (this.#failure) {
      for (const job of this.#waiting.splice(0)) job.settle({ failure: this.#failure });
    } else if (this.#files && areAllTied && this.#hands.length < MOST_WORKERS) {
      this.#hire();
    }
    this.#onChange();
  }

  #hire() {
    /** @type {Hand} */
    const hand = { worker: new Worker(this.#script), isReady: false, job: null };
    hand.worker.onmessage = ({ data }) => this.#hear(hand, data);
    hand.worker.onerror = ({ message }) => this.#hear(hand, { failure: message ?? "no worker" });
    hand.worker.postMessage(this.#files);
    this.#hands.push(hand);
  }

  /** @param {Hand} hand */
  #begin(hand) {
    const job = (hand.job = this.#waiting.shift());
    hand.worker.postMessage(JSON.stringify(job.request));
    setTimeout(() => {
      job.isLong = true;
      if (hand.job === job) this.#advance();
    }, LONG);
  }

  /**
   * @param {Hand} hand
   * @param {{ piece?: Piece, answer?: string, failure?: string, isReady?: boolean }} message
   */
  #hear(hand, { piece, answer, failure, isReady }) {
    const { job } = hand;
    if (!this.#hands.includes(hand)) return;
    if (piece?.kind === "progress") {
      job.progress = piece.text;
      return this.#onChange();
    }
    if (piece) {
      if (!job.isUnwanted) job.onPiece?.(piece);
      return;
    }
    hand.job = null;
    if (isReady) hand.isReady = true;
    else if (answer) job.settle(JSON.parse(answer));
    else {
      const cause = failure.trim().split("\n").at(-1); // of a traceback
      console.error(failure);
      if (!hand.isReady) this.#failure = cause;
      job?.settle({ failure: cause });
    }
    // After the reader's own Python, nothing in that interpreter can be relied on.
    if (failure !== undefined || job?.request.job === "check") this.#dismiss(hand);
    this.#advance();
  }

  /** @param {Hand} hand */
  #dismiss(hand) {
    hand.worker.terminate();
    this.#hands = this.#hands.filter((other) => other !== hand);
  }
}
