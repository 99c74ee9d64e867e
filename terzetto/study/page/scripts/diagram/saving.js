// The diagram as a file that stands alone: light, on white, with its looks in plain attributes.

const LOOKS = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "opacity",
  "font-family",
  "font-size",
  "font-style",
  "font-weight",
  "text-anchor",
  "text-decoration-line",
];

function standaloneSvg(svg) {
  const copy = svg.cloneNode(true);
  const copies = [...copy.querySelectorAll("*")];
  svg.dataset.theme = "light";
  [...svg.querySelectorAll("*")].forEach((element, index) => {
    const style = getComputedStyle(element);
    const isText = element.matches("text, tspan");
    for (const look of element.matches("g, title") ? ["opacity"] : LOOKS) {
      // Slides and TeX's converters know neither units here nor a colour with no opacity.
      const value = style
        .getPropertyValue(look)
        .replace(/px\b/g, "")
        .replace("rgba(0, 0, 0, 0)", "none");
      if (isText || !/^(font|text)/.test(look))
        copies[index].setAttribute(look.replace(/-line$/, ""), value);
    }
    for (const name of ["role", "tabindex", "data-key"]) copies[index].removeAttribute(name);
  });
  delete svg.dataset.theme;
  const { width, height } = svg.viewBox.baseVal;
  const ground = document.createElementNS(svg.namespaceURI, "rect");
  for (const element of [copy, ground]) {
    element.setAttribute("width", width);
    element.setAttribute("height", height);
  }
  ground.setAttribute("fill", "white");
  copy.prepend(ground);
  return new XMLSerializer().serializeToString(copy);
}

export function saveDiagram(view) {
  const file = new Blob([standaloneSvg(view.part("diagram"))], { type: "image/svg+xml" });
  const stem = view.data.title.replace(/\.[^.]*$/, "").replace(/[^\p{L}\p{N}_-]+/gu, "") || "run";
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = `${stem}-${view.scoping}-step-${view.step}.svg`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
