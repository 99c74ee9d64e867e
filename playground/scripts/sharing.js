// The Share dialog: a link, and the same as a frame for course notes.

import { byId, tell } from "./elements.js";
import { linkTo } from "./link.js";

function share(work) {
  const frame = Object.assign(document.createElement("iframe"), { title: "Terzetto" });
  frame.setAttribute("style", "width: 100%; height: 36rem; border: 1px solid #ccc");
  frame.src = linkTo(work, true); // it is never put into the page, so it loads nothing
  byId("link").value = linkTo(work);
  byId("frame").value = frame.outerHTML;
  byId("sharing").showModal();
  byId("link").focus();
  byId("link").select();
  tell("copied", "");
}

async function copy(field) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    tell("copied", "Copied.");
  } catch {
    tell("copied", "It is selected: copy it with Ctrl-C."); // only https has a clipboard
  }
}

/** @param {() => import("./link.js").Work} openWork */
export function connectSharing(openWork) {
  byId("share").onclick = () => share(openWork());
  byId("copy-link").onclick = () => copy(byId("link"));
  byId("copy-frame").onclick = () => copy(byId("frame"));
}
