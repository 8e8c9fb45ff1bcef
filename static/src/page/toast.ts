import { make } from "../dom";

const SHOWN_MS = 6000;

export const UNREACHABLE = "The hub cannot be reached, so this may not have been saved. Try again in a moment.";

/** Shows a passing message at the foot of the page. */
export function toast(message: string, kind: "success" | "error" | "info" = "success"): HTMLElement {
  const note = make("div", { class: `notice ${kind}` }, message);
  document.getElementById("toasts")?.replaceChildren(note);
  fade(note, kind === "error" ? 2 * SHOWN_MS : SHOWN_MS);
  return note;
}

function fade(note: Element, after: number): void {
  setTimeout(() => note.remove(), after);
}

/** Returns the message of a failed request's body. */
export function failureMessage(body: string): string {
  try {
    const { message } = JSON.parse(body) as { message?: string };
    if (message) return message;
  } catch {
    // A proxy's error page is not JSON.
  }
  return "The hub could not do that. Try again in a moment.";
}

for (const flash of document.querySelectorAll("#toasts > *")) fade(flash, SHOWN_MS);

document.addEventListener("htmx:responseError", (event) => {
  toast(failureMessage((event as CustomEvent<{ xhr: XMLHttpRequest }>).detail.xhr.responseText), "error");
});
document.addEventListener("htmx:sendError", () => {
  toast("The hub cannot be reached. What you typed is still here: try again in a moment.", "error");
});
