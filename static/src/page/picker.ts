// The dialog behind the command palette and the keys that set a field: a text box over a list.
import { make } from "../dom";
import { rank } from "./rank";

export interface Entry {
  label: string;
  hint?: string;
  key?: string;
  /** moveOn says that it was chosen with Shift. */
  run: (moveOn: boolean) => void;
}

export interface Picker {
  title: string;
  note?: string;
  entries: Entry[];
  /** Makes entries of what was typed, which follow those that match. */
  typed?: (text: string) => Entry[];
  /** Fetches further entries. */
  find?: (text: string, signal: AbortSignal) => Promise<Entry[]>;
}

const MOST_SHOWN = 60;
const FIND_DELAY_MS = 120;

/** Shows a modal dialog, and returns what ends it at once: the close event comes too late for a fast typist. */
export function showDialog(dialog: HTMLDialogElement): () => void {
  const close = (): void => {
    dialog.close();
    dialog.remove();
  };
  dialog.addEventListener("close", close);
  dialog.addEventListener("click", (event) => {
    if (event.target === dialog) close();
  });
  document.body.append(dialog);
  dialog.showModal();
  return close;
}

export function pick({ title, note, entries, typed, find }: Picker): void {
  const input = make("input", {
    role: "combobox",
    placeholder: title,
    autocomplete: "off",
    "aria-label": title,
    "aria-expanded": "true",
    "aria-controls": "picker-list",
  });
  const list = make("div", { id: "picker-list", role: "listbox", tabindex: "0", "aria-label": title });
  const foot = make("p", { class: "picker-note", role: "status" });
  const close = showDialog(make("dialog", { class: "picker", "aria-label": title }, input, list, foot));
  let shown: Entry[] = [];
  let active = 0;
  let finding: AbortController | undefined;
  let found: Promise<void> | undefined;

  const choose = (entry: Entry | undefined, moveOn: boolean): void => {
    if (!entry || !input.isConnected) return;
    close();
    entry.run(moveOn);
  };
  const activate = (index: number): void => {
    active = index;
    for (const [i, option] of [...list.children].entries()) option.ariaSelected = String(i === active);
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    list.children[active]?.scrollIntoView({ block: "nearest" });
  };
  const show = (all: Entry[], index: number): void => {
    shown = all.slice(0, MOST_SHOWN);
    list.replaceChildren(
      ...shown.map((entry, i) => {
        const option = make(
          "div",
          { id: `picker-${i}`, class: "menu-item", role: "option" },
          make("span", {}, entry.label),
        );
        if (entry.hint) option.append(make("span", { class: "muted small" }, entry.hint));
        if (entry.key) option.append(make("kbd", { class: "push" }, entry.key));
        option.addEventListener("click", (event) => choose(entry, event.shiftKey));
        return option;
      }),
    );
    list.hidden = shown.length === 0;
    foot.textContent = shown.length === 0 ? "Nothing matches." : (note ?? "↑ ↓ to choose · Enter to go · Esc to close");
    activate(index);
  };
  const update = (): void => {
    const text = input.value.trim();
    const [matching, made] = [rank(entries, text), text ? (typed?.(text) ?? []) : []];
    finding?.abort();
    found = undefined;
    if (!find || !text) {
      show([...matching, ...made], 0);
      return;
    }
    show(matching, 0);
    foot.textContent = "Searching…";
    finding = new AbortController();
    const { signal } = finding;
    found = new Promise((resume) => setTimeout(resume, FIND_DELAY_MS))
      .then(() => find(text, signal))
      .catch((): Entry[] => [])
      .then((more) => {
        if (!signal.aborted) show([...matching, ...more, ...made], active);
      });
  };

  input.addEventListener("input", update);
  input.parentElement?.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && shown.length > 0) activate((active + step + shown.length) % shown.length);
    else if (event.key === "Escape") close();
    else if (event.key !== "Enter") return;
    else if (shown.length > 0) choose(shown[active], event.shiftKey);
    else void found?.then(() => choose(shown[0], event.shiftKey));
    event.preventDefault();
  });
  update();
}
