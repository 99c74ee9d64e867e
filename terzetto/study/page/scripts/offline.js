// The entry for the page of `terzetto view`, where the panes have the document to themselves, and
// the address holds the position.

import { fill } from "./dom.js";
import { Panes } from "./mount.js";
import { unpackRuns } from "./run.js";

async function startOffline() {
  const { body } = document;
  const data = JSON.parse(document.getElementById("data").textContent);
  const runs = await unpackRuns(data);
  const addressed = () => {
    const address = new URLSearchParams(location.hash.slice(1));
    const step = Number.parseInt(address.get("step"), 10);
    const scoping = address.get("scoping");
    return {
      step: Number.isNaN(step) ? Number(body.dataset.step) : step,
      scoping: Object.hasOwn(runs, scoping) ? scoping : body.dataset.scoping,
      view: address.get("view") ?? (location.hash ? "full" : body.dataset.view),
    };
  };
  const panes = new Panes(body, data, document);
  panes.show(data, runs, { ...addressed(), onMove: writeAddress });
  fill(document.getElementById("title"), data.title);
  writeAddress(panes);
  window.addEventListener("hashchange", () => {
    const { step, scoping, view } = addressed();
    panes.go(step, scoping, view);
    writeAddress(panes);
  });
  body.removeAttribute("aria-busy");
}

let addressRetry = 0;

/** Browsers ignore or refuse this while a key is held down, so it is tried again afterwards. */
function writeAddress(position) {
  const view = position.view === "plain" ? "&view=plain" : "";
  const hash = `#step=${position.step}&scoping=${position.scoping}${view}`;
  clearTimeout(addressRetry);
  if (location.protocol === "about:") return; // a notebook's frame has no address
  try {
    history.replaceState(null, "", hash);
  } catch (refusal) {
    if (refusal.name !== "SecurityError") throw refusal;
  }
  if (location.hash !== hash) addressRetry = setTimeout(() => writeAddress(position), 1000);
}

startOffline().catch((error) => {
  fill(document.body, `This browser cannot show the trace (${error.message}). Try a newer one.`);
  throw error;
});
