// Work that is saved in this browser, newest first.
//
// Each opening of an example or a link, once edited, is a draft of its own, so it overwrites no
// other. Drafts that began as links are counted apart, and never push the reader's own out.

import { VERSION, checkedWork } from "./link.js";

const KEY = `terzetto-drafts-${VERSION}:${location.pathname.replace(/index\.html$/, "")}`;
const MOST_OF_A_KIND = 10;

/**
 * @typedef {object} Draft
 * @property {string} id
 * @property {number} saves how often it has been saved
 * @property {boolean} isFromLink
 * @property {import("./link.js").Work} work
 */

const newId = () => Math.random().toString(36).slice(2);

/** @returns {Draft} */
export function newDraft(work, isFromLink = false) {
  return { id: newId(), saves: 0, isFromLink, work };
}

/** @returns {Draft} */
export function checkedDraft({ id, saves, isFromLink, work }) {
  return { id, saves, isFromLink, work: checkedWork((name) => work[name]).work };
}

/** @returns {Draft[]} */
export function savedDrafts() {
  try {
    return JSON.parse(localStorage.getItem(KEY)).drafts.map(checkedDraft);
  } catch {
    return []; // nothing is saved, or the browser forbids storage
  }
}

/**
 * Gives whether the browser kept it. If another tab has changed this draft, the two now part.
 * @param {Draft} draft
 */
export function saveDraft(draft) {
  const saved = savedDrafts();
  if (saved.some(({ id, saves }) => id === draft.id && saves > draft.saves)) draft.id = newId();
  draft.saves++;
  const counts = { own: 0, linked: 0 };
  const drafts = [draft, ...saved.filter(({ id }) => id !== draft.id)].filter(
    ({ isFromLink }) => ++counts[isFromLink ? "linked" : "own"] <= MOST_OF_A_KIND,
  );
  try {
    localStorage.setItem(KEY, JSON.stringify({ version: VERSION, drafts }));
    return true;
  } catch {
    return false;
  }
}
