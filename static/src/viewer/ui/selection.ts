import { colour, hide, isolate, select, selection } from "../commands";
import type { Viewer } from "../viewer";
import { parseColour } from "../visibility";
import { button, counted, make, menu, swatch, toolbar } from "./dom";

/** Colours to mark things with, which stay apart from the blue of the selection. */
export const palette = { Red: "E5283C", Amber: "F5A300", Green: "1FA85B", Violet: "9447E6" } as const;

/** Makes the bar that names the selection and acts on it. */
export function selectionBar(viewer: Viewer, showProperties: () => void): HTMLElement {
  const name = make("span", { class: "vw-label vw-selected", role: "status" });
  const colours = menu(
    "Colour",
    "colour",
    make(
      "div",
      { class: "vw-row" },
      ...Object.entries(palette).map(([label, hex]) =>
        swatch(label, `#${hex}`, () => colour(viewer, parseColour(hex))),
      ),
    ),
    button("Translucent", undefined, () => colour(viewer, parseColour("4D9AA5B1"))),
    button("Own colour", undefined, () => colour(viewer)),
  );
  const bar = toolbar(
    "Selection",
    name,
    button("Properties", "info", showProperties, "P"),
    button("Hide", "hide", () => hide(viewer), "H"),
    button("Isolate", "isolate", () => isolate(viewer), "I"),
    colours,
    button("Clear selection", "close", () => select(viewer, undefined, []), "Esc"),
  );
  viewer.addEventListener("change", () => {
    const selected = selection(viewer);
    const hidden = selected.length === 0 || viewer.tool !== "select";
    if (hidden && bar.contains(document.activeElement)) viewer.stage.canvas.focus();
    bar.hidden = hidden;
    const only = selected.length === 1 ? selected[0].model.catalogue.elements[selected[0].element] : undefined;
    name.textContent = only ? only.name || only.ifcClass : counted(selected.length, "element");
  });
  return bar;
}
