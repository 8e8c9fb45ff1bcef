import { dropDraft } from "./drafts";
import { refresh } from "./refresh";
import { toast, UNREACHABLE } from "./toast";

interface SwapDetail {
  xhr: XMLHttpRequest;
  shouldSwap: boolean;
  isError: boolean;
}

// A posting form with input is the reader's until it is saved or reset: live updates pass it by.
document.addEventListener("input", (event) => {
  const form = (event.target as Element).closest<HTMLFormElement>("form[method=post]");
  if (form) form.dataset.dirty = "";
});

function release(form: HTMLElement): void {
  delete form.dataset.dirty;
  const editor = form.closest("details");
  if (!editor?.open) return;
  const hadFocus = editor.contains(document.activeElement);
  editor.open = false;
  if (hadFocus) editor.querySelector("summary")?.focus();
}

/** Ends the choice between two values, and the edit that led to it. */
function settle(choice: HTMLElement): void {
  const edit = document.getElementById(choice.dataset.settles ?? "");
  if (edit) {
    dropDraft(edit);
    release(edit);
  }
  choice.remove();
}

document.addEventListener("hub:saved", (event) => {
  const form = (event.target as Element).closest("form");
  if (!form) return;
  if (form.dataset.settles) settle(form);
  // A field keeps showing its new value until the page arrives; a reply box starts afresh.
  else if (form.elements.namedItem("seen") || (form.closest("details") && !form.matches(".composer"))) release(form);
  else form.reset();
  void refresh();
});

// A form that saves on change has no button to try again with, so it goes back to what is stored.
for (const type of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(type, (event) => {
    const form = (event.target as Element).closest<HTMLFormElement>("form[hx-trigger^=change]");
    form?.reset();
    if (form && type === "htmx:sendError") toast(UNREACHABLE, "error");
  });
}

document.addEventListener("reset", (event) => {
  release(event.target as HTMLFormElement);
  if (document.querySelector("[data-refresh]")) void refresh();
});

document.addEventListener("click", (event) => {
  const choice = (event.target as Element).closest("[data-discard]")?.closest("form");
  if (!choice) return;
  event.preventDefault();
  settle(choice);
  void refresh();
});

// An error that names its own place on the page is content, not a passing message.
document.addEventListener("htmx:beforeSwap", (event) => {
  const detail = (event as CustomEvent<SwapDetail>).detail;
  if (detail.xhr.getResponseHeader("HX-Retarget")) {
    detail.shouldSwap = true;
    detail.isError = false;
  }
});

document.addEventListener("htmx:afterSwap", (event) => {
  (event.target as Element).querySelector("[data-settles]")?.scrollIntoView({ block: "nearest" });
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && event.target instanceof HTMLTextAreaElement) {
    event.target.form?.requestSubmit();
  }
});

// data-busy names what a slow form is doing, in place of its button's label.
document.addEventListener("submit", (event) => {
  const { busy } = (event.target as HTMLFormElement).dataset;
  const button = event.submitter;
  if (!busy || !button) return;
  const label = [...button.childNodes];
  button.textContent = busy;
  button.setAttribute("aria-disabled", "true");
  const restore = (): void => {
    button.replaceChildren(...label);
    button.removeAttribute("aria-disabled");
  };
  window.addEventListener("pageshow", restore, { once: true });
});
