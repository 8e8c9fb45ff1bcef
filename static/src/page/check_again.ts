// A verdict on a flagged topic goes on to the next one in the list, so that one key settles each.
import { inTurn } from "./edits";
import { refresh } from "./refresh";
import { failureMessage, toast, UNREACHABLE } from "./toast";
import { open } from "./triage";

async function answer(form: HTMLFormElement, button: HTMLElement | null): Promise<void> {
  const number = document.getElementById("topic-pane")?.dataset.refresh;
  const next = document.getElementById("topic-next")?.getAttribute("href");
  const said = button?.dataset.command;
  const response = await fetch(form.action, {
    method: "POST",
    body: new URLSearchParams([...new FormData(form, button)] as string[][]),
    headers: { "HX-Request": "true" },
  }).catch(() => undefined);
  if (!response) {
    toast(UNREACHABLE, "error");
    return;
  }
  if (response.ok) toast(`#${number} ${said}.`, "success");
  else toast(failureMessage(await response.text()), "error");
  if (response.ok && next && new URLSearchParams(location.search).has("check")) await open(next);
  else await refresh();
}

let answering = false;

document.addEventListener("submit", (event) => {
  const form = event.target as HTMLFormElement;
  if (form.id !== "check-verdict") return;
  event.preventDefault();
  if (answering) return;
  answering = true;
  inTurn(() =>
    answer(form, event.submitter).finally(() => {
      answering = false;
    }),
  );
});

// A key that is held down must not give the same verdict on topic after topic.
document.addEventListener("keydown", (event) => {
  if (!event.repeat || (event.target as Element).closest("input, textarea, select, [contenteditable]")) return;
  const keys = [...document.querySelectorAll<HTMLElement>("#check-verdict [data-key]")].map((b) => b.dataset.key);
  if (keys.includes(event.key.toLowerCase())) event.preventDefault();
});
