// The row or card that the keys act on is the one that has the focus.

export function rows(within: ParentNode = document): HTMLElement[] {
  return [...within.querySelectorAll<HTMLElement>("#main [data-number]")];
}

export function rowOf(number: string | undefined): HTMLElement | undefined {
  return rows().find((row) => row.dataset.number === number);
}

let last: string | undefined;

/** The row that has the focus, or that had it last. */
export function cursor(): HTMLElement | undefined {
  return rowOf(last);
}

export function focusRow(row: HTMLElement | undefined): void {
  if (!row) return;
  mark(row);
  row.querySelector<HTMLElement>(".topic-link")?.focus({ preventScroll: true });
  row.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function mark(row: HTMLElement | undefined): void {
  last = row?.dataset.number;
  for (const other of rows()) other.toggleAttribute("data-cursor", other === row);
}

document.addEventListener("focusin", (event) => {
  const row = (event.target as Element).closest<HTMLElement>("[data-number]");
  if (row) mark(row);
});

// If a change of one's own takes the row out of the list, the one after it takes over. Someone
// else's must not put another topic under a key that is already on its way.
let heirs: (string | undefined)[] = [];
let focused = false;

/** Names the rows that take the cursor if its own leaves, until the function returned is called. */
export function bequeath(): () => void {
  const numbers = rows().map((row) => row.dataset.number);
  const at = numbers.indexOf(last);
  heirs = at < 0 ? [] : [...numbers.slice(at + 1), ...numbers.slice(0, at).reverse()];
  return (): void => {
    heirs = [];
  };
}

document.addEventListener("hub:morphing", () => {
  focused = cursor()?.contains(document.activeElement) ?? false;
});
document.addEventListener("hub:morphed", () => {
  const row = cursor() ?? heirs.map(rowOf).find(Boolean);
  mark(row);
  if (focused && !row?.contains(document.activeElement)) focusRow(row);
});

if (/^#topic-\d+$/.test(location.hash)) focusRow(rowOf(location.hash.slice("#topic-".length)));
