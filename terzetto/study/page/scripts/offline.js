// The entry for the page of `terzetto view`, where the panes have the document to themselves, and
// the address holds the position.

import { el, fill } from "./dom.js";
import { Panes } from "./mount.js";
import { unpackRuns } from "./run.js";

import DIAGRAM from "../styles/diagram.css";
import LAYOUT from "../styles/layout.css";
import PANES from "../styles/panes.css";
import PRINT from "../styles/print.css";
import THEME from "../styles/theme.css";

async function startOffline() {
  const { body, head } = document;
  const data = JSON.parse(document.getElementById("data").textContent);
  const runs = await unpackRuns(data);
  const addressed = () => {
    const address = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    const step = Number.parseInt(address.step, 10);
    return {
      ...address,
      step: Number.isNaN(step) ? Number(body.dataset.step) : step,
      scoping: Object.hasOwn(runs, address.scoping) ? address.scoping : body.dataset.scoping,
      view: address.view ?? (location.hash ? "full" : body.dataset.view),
    };
  };
  head.append(
    Object.assign(el("style"), { textContent: THEME + LAYOUT + PANES + DIAGRAM + PRINT }),
  );
  const panes = new Panes(document.querySelector("main"), { onMove: writeAddress });
  document.getElementById("stepping").before(el("h1", data.title));
  panes.show(data, runs, addressed());
  writeAddress(panes.position);
  window.addEventListener("hashchange", () => {
    panes.go(addressed());
    writeAddress(panes.position);
  });
  body.removeAttribute("aria-busy");
}

let addressRetry = 0;

/** Browsers ignore or refuse this while a key is held down, so it is tried again afterwards. */
function writeAddress(position) {
  const fields = Object.entries(position).filter(([, value]) => value !== "" && value !== "full");
  const hash = `#${fields.map((field) => field.join("=")).join("&")}`;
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
