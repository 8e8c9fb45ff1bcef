// The ticked topics. The page's own boxes are the truth, and this carries them over each morph.
import { rows } from "./cursor";

function boxes(): HTMLInputElement[] {
  return [...document.querySelectorAll<HTMLInputElement>("input[form=bulk][name=topic]")];
}

function box(id: string): HTMLInputElement | null {
  return document.querySelector<HTMLInputElement>(`#${id}`);
}

export function selected(): string[] {
  return boxes().flatMap((tick) => (tick.checked ? [tick.value] : []));
}

/** The number of topics that match, if all of them are selected, and otherwise 0. */
export function allSelected(): number {
  const all = box("select-all");
  return all?.checked ? Number(all.dataset.total) : 0;
}

function reflect(): void {
  const [count, total] = [selected().length, boxes().length];
  const page = box("select-page");
  if (page) {
    page.checked = count > 0 && count === total;
    page.indeterminate = count > 0 && count < total;
  }
  const label = document.getElementById("bulk-count");
  const text = `${allSelected() || count} selected`;
  if (label && label.textContent !== text) label.textContent = text;
}

export function selectPage(checked: boolean): void {
  for (const tick of boxes()) tick.checked = checked;
  const all = box("select-all");
  if (all && !checked) all.checked = false;
  reflect();
}

export function selectRow(row: HTMLElement | undefined, checked?: boolean): void {
  const tick = row?.querySelector<HTMLInputElement>("input[form=bulk]");
  if (!tick || tick.checked === checked) return;
  tick.click();
}

let anchor: string | undefined;

document.addEventListener("click", (event) => {
  const tick = event.target;
  if (!(tick instanceof HTMLInputElement)) return;
  if (tick.id === "select-page" || tick.id === "select-all") {
    selectPage(tick.checked);
    return;
  }
  if (!boxes().includes(tick)) return;
  const ends = [anchor, tick.value].map((number) => rows().findIndex((row) => row.dataset.number === number));
  if (event.shiftKey && ends[0] >= 0) {
    for (const between of boxes().slice(Math.min(...ends), Math.max(...ends) + 1)) between.checked = tick.checked;
  }
  anchor = tick.value;
  const all = box("select-all");
  if (all && !tick.checked) all.checked = false;
  reflect();
});

let kept = { numbers: new Set<string>(), all: false };
let address = location.search;

document.addEventListener("hub:morphing", () => {
  kept = { numbers: new Set(selected()), all: allSelected() > 0 };
});
document.addEventListener("hub:morphed", () => {
  // "All that match" was said of the filter as it was.
  const all = box("select-all");
  if (all) all.checked = kept.all && address === location.search;
  address = location.search;
  for (const tick of boxes()) tick.checked = all?.checked || kept.numbers.has(tick.value);
  reflect();
});
reflect();
