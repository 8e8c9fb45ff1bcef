import { carry, cross } from "./board";
import { cursor, focusRow, rows } from "./cursor";
import { inTurn, undo } from "./edits";
import { showHelp, singleKeysOn } from "./help";
import { activate, fieldKeys, showPalette } from "./palette";
import { selected, selectPage, selectRow } from "./selection";
import { pickField, remove, step } from "./triage";

/** Does what a key stands for, or returns false if it has no use on this page. */
type Shortcut = () => unknown;

function find(selector: string): HTMLElement | null {
  return document.querySelector<HTMLElement>(selector);
}

function where(selector: string, run: () => unknown): Shortcut {
  return () => find(selector) !== null && inTurn(run);
}

function extend(by: 1 | -1): Shortcut {
  return where("#bulk", () => {
    const from = cursor();
    selectRow(from, true);
    focusRow(from ? rows()[rows().indexOf(from) + by] : rows()[0]);
    selectRow(cursor(), true);
  });
}

/** What is typed between "r" and the arrival of the reply box is text, and not commands. */
let typedAhead: string | undefined;

function reply(): void {
  const menu = find("#bulk-edit:not([hidden])");
  if (menu instanceof HTMLDetailsElement && (cursor() || selected().length > 0)) {
    if (selected().length === 0) selectRow(cursor(), true);
    menu.open = true;
  }
  find("#reply-text, #bulk textarea")?.focus();
  const box = document.activeElement;
  if (typedAhead && box instanceof HTMLTextAreaElement) {
    box.value += typedAhead;
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }
  typedAhead = undefined;
}

const topics = "#topic-pane, #main [data-number]";

const shortcuts: Record<string, Shortcut> = {
  j: where(topics, () => step(1)),
  k: where(topics, () => step(-1)),
  ArrowDown: where("[data-number]:focus-within", () => step(1)),
  ArrowUp: where("[data-number]:focus-within", () => step(-1)),
  ArrowRight: where("#board:focus-within", () => cross(1)),
  ArrowLeft: where("#board:focus-within", () => cross(-1)),
  "Shift ArrowRight": where("#board", () => carry(1)),
  "Shift ArrowLeft": where("#board", () => carry(-1)),
  o: where("[data-number]", () => cursor()?.querySelector<HTMLElement>(".topic-link")?.click()),
  x: where("#bulk", () => selectRow(cursor())),
  "Shift x": where("#bulk", () => selectPage(selected().length < rows().length)),
  "Shift j": extend(1),
  "Shift k": extend(-1),
  Escape: () => selected().length > 0 && selectPage(false),
  Delete: remove,
  r: () => {
    if (!find("#reply-text, #bulk-edit:not([hidden])")) return false;
    typedAhead = "";
    return inTurn(reply);
  },
  e: where("#edit-title", () => find("#edit-title > summary")?.click()),
  z: where("#triage, [data-action=undo]", undo),
  "/": () => (find("#search") ? find("#search")?.focus() : showPalette()),
  "?": showHelp,
  ...Object.fromEntries(Object.entries(fieldKeys).map(([field, key]) => [key, () => pickField(field)])),
};

/** Caps Lock does not count as Shift, nor does the Shift that a sign such as "?" takes. */
function keyName({ key, shiftKey }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toLowerCase() : key;
  return shiftKey && /^[a-z]/i.test(key) ? `Shift ${name}` : name;
}

/** In a text box or a list of options, the keys are the control's own. Esc, and Down in the search, leave it. */
function leave(control: HTMLElement, key: string): void {
  if (key === "ArrowDown" && control.id === "search" && rows().length > 0) focusRow(rows()[0]);
  else if (key === "Escape") control.blur();
}

// On the window, so that the page's own listeners on the document come first.
window.addEventListener("keydown", (event) => {
  if (event.defaultPrevented || event.isComposing || !event.key || find("dialog[open]") || !find(".top-end")) return;
  const name = keyName(event);
  if (event.ctrlKey || event.metaKey || event.altKey) {
    if (name !== "k" || event.altKey) return;
    event.preventDefault();
    showPalette();
    return;
  }
  const target = event.target as HTMLElement;
  if (target.isContentEditable || target.matches("textarea, select, input:not([type=checkbox], [type=radio])")) {
    leave(target, name);
    return;
  }
  if (event.key.length === 1 && !singleKeysOn()) return;
  if (event.key.length === 1 && typedAhead !== undefined) {
    typedAhead += event.key;
    event.preventDefault();
    return;
  }
  const control = find(`[data-key="${CSS.escape(name)}"]`);
  const shortcut = control
    ? (): void => inTurn(() => activate(find(`[data-key="${CSS.escape(name)}"]`) ?? control))
    : shortcuts[name];
  if (shortcut && shortcut() !== false) event.preventDefault();
});

const actions: Record<string, () => void> = {
  help: showHelp,
  palette: showPalette,
  undo: () => inTurn(undo),
  deselect: () => selectPage(false),
};

document.addEventListener("click", (event) => {
  const { action = "", pick } =
    (event.target as Element).closest<HTMLElement>("[data-action], [data-pick]")?.dataset ?? {};
  if (pick) pickField(pick);
  else actions[action]?.();
});
