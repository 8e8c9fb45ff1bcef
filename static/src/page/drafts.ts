// Keeps the unsent text of each form[data-draft] in the browser, over reloads and moves between topics.
import { forgetAll, recall, remember } from "./storage";

// "seen" goes with the draft, so that an edit begun yesterday still notices what was changed since.
const KEPT = "textarea, input[name=title], input[name=value], input[name=seen]";

function controls(form: Element): (HTMLInputElement | HTMLTextAreaElement)[] {
  return [...form.querySelectorAll<HTMLInputElement | HTMLTextAreaElement>(KEPT)];
}

export function dropDraft(form: HTMLElement): void {
  if (form.dataset.draft) remember(`draft ${form.dataset.draft}`, null);
}

/** The draft that each form was last given. One that another tab is writing does not come in with each live update. */
const restored = new WeakMap<HTMLFormElement, string | undefined>();

function restore(): void {
  for (const form of document.querySelectorAll<HTMLFormElement>("form[data-draft]:not([data-dirty])")) {
    if (restored.get(form) === form.dataset.draft) continue;
    restored.set(form, form.dataset.draft);
    const stored = recall(`draft ${form.dataset.draft}`);
    if (!stored) continue;
    const values = new URLSearchParams(stored);
    for (const control of controls(form)) control.value = values.get(control.name) ?? control.value;
    form.dataset.dirty = "";
    const editor = form.closest("details");
    if (editor) editor.open = true;
  }
}

document.addEventListener("input", (event) => {
  const form = (event.target as Element).closest<HTMLFormElement>("form[data-draft]");
  if (!form) return;
  const values = controls(form).map(({ name, value }) => [name, value]);
  if (values.every(([, value]) => value === "")) dropDraft(form);
  else remember(`draft ${form.dataset.draft}`, new URLSearchParams(values).toString());
});

document.addEventListener("reset", (event) => dropDraft(event.target as HTMLElement));

// The request is watched, and not the form, which may have left the page when the answer comes.
document.addEventListener("htmx:beforeSend", (event) => {
  const form = (event.target as Element).closest("form");
  const { xhr } = (event as CustomEvent<{ xhr: XMLHttpRequest }>).detail;
  xhr.addEventListener("readystatechange", () => {
    if (form && xhr.status >= 200 && xhr.status < 300) dropDraft(form);
  });
});

// data-cancel marks a link that leaves its form for good.
document.addEventListener("click", (event) => {
  const form = (event.target as Element).closest("[data-cancel]")?.closest("form");
  if (form) dropDraft(form);
});

// The next user of this browser finds no drafts.
document.addEventListener("submit", (event) => {
  if ((event.target as Element).getAttribute("action") === "/logout") forgetAll("draft ");
});

for (const type of ["htmx:afterSwap", "hub:morphed"]) document.addEventListener(type, restore);
restore();
