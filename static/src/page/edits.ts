// Edits by key, drag and the bulk bar. They and the moves between topics take turns, so that keys
// typed ahead of the hub still land on the topic that they were meant for.
import { csrfToken, make } from "../dom";
import { bequeath } from "./cursor";
import { refresh } from "./refresh";
import { failureMessage, toast, UNREACHABLE } from "./toast";

interface Outcome {
  message: string;
  batch: string;
  skipped: number;
}

let turn: Promise<unknown> = Promise.resolve();
let waiting = 0;
const undoable: string[] = [];

/** Runs step after those before it, or at once if there are none. */
export function inTurn(step: () => unknown): void {
  const start = waiting++ === 0 ? (async (): Promise<unknown> => step())() : turn.then(step);
  turn = start.catch(reportError).finally(() => waiting--);
}

/** The path of the project's topics, or "" outside a project. */
export function topicsPath(): string {
  return document.body.dataset.live?.replace(/live$/, "topics") ?? "";
}

/** Posts to the bulk route, tells how it went, and brings the page up to date. Returns whether it was taken. */
export async function send(fields: URLSearchParams, options: { path?: string; said?: string } = {}): Promise<boolean> {
  const done = bequeath();
  try {
    const response = await fetch(`${topicsPath()}/bulk${options.path ?? ""}${location.search}`, {
      method: "POST",
      body: fields,
      keepalive: fields.toString().length < 10_000,
      headers: {
        "HX-Request": "true",
        "X-CSRF-Token": csrfToken(),
      },
    });
    if (response.ok) announce((await response.json()) as Outcome, options.said);
    else toast(failureMessage(await response.text()), "error");
    await refresh();
    return response.ok;
  } catch {
    toast(UNREACHABLE, "error");
    return false;
  } finally {
    done();
  }
}

function announce({ message, batch, skipped }: Outcome, said: string | undefined): void {
  const note = toast(said && batch && !skipped ? said : message, skipped ? "error" : "success");
  if (!batch) return;
  undoable.push(batch);
  const key = make("kbd", { "aria-hidden": "true" }, "z");
  note.append(make("button", { class: "button small", "data-action": "undo" }, "Undo", key));
}

/** Takes back the latest edit that was made on this page. */
export async function undo(): Promise<void> {
  const batch = undoable.pop();
  if (batch) await send(new URLSearchParams(), { path: `/${batch}/undo` });
  else toast("There is nothing to undo on this page.", "info");
}

/** Follows a link that HTMX swaps in, and waits for it. */
export function follow(link: HTMLElement | null): Promise<void> {
  return new Promise((resume) => {
    if (!link) {
      resume();
      return;
    }
    // The request's own event comes after the swap, and even if the link has left the page by then.
    link.addEventListener(
      "htmx:beforeSend",
      (event) => {
        const { xhr } = (event as CustomEvent<{ xhr: XMLHttpRequest }>).detail;
        xhr.addEventListener("loadend", () => resume());
      },
      { once: true },
    );
    link.click();
  });
}
