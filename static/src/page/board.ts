// Moves a card to another lane, by dragging or by key.
import { cursor, focusRow, rowOf, rows } from "./cursor";
import { inTurn, send } from "./edits";
import { lastSeenEvent } from "./triage";

function laneOf(target: EventTarget | null | undefined): HTMLElement | null {
  return target instanceof Element ? target.closest<HTMLElement>("[data-lane]") : null;
}

function lanesBeside(card: HTMLElement | undefined, by: 1 | -1): HTMLElement[] {
  const lanes = [...document.querySelectorAll<HTMLElement>("[data-lane]")];
  const at = lanes.indexOf(laneOf(card) as HTMLElement);
  return by > 0 ? lanes.slice(at + 1) : lanes.slice(0, Math.max(0, at)).reverse();
}

function takes(lane: HTMLElement | null, card: HTMLElement | undefined): lane is HTMLElement {
  return lane !== null && card?.draggable === true && lane !== laneOf(card) && lane.dataset.closed === undefined;
}

async function move(card: HTMLElement, lane: HTMLElement, since: string): Promise<void> {
  const { number = "" } = card.dataset;
  const value = lane.dataset.lane ?? "";
  const field = document.getElementById("board")?.dataset.field;
  // The card shows in its new lane at once. If the hub refuses, the page that follows puts it back.
  lane.querySelector("ul")?.prepend(card);
  focusRow(card);
  const body = new URLSearchParams({ topic: number, [`set.${field}`]: value || " ", since });
  await send(body, { said: `#${number} moved to ${value || "None"}.` });
}

/** Takes the card in focus to the nearest lane on that side that it may enter. */
export async function carry(by: 1 | -1): Promise<void> {
  const card = cursor();
  const lane = lanesBeside(card, by).find((candidate) => takes(candidate, card));
  if (card && lane) await move(card, lane, lastSeenEvent());
}

/** Moves the focus to the nearest lane on that side that has cards. */
export function cross(by: 1 | -1): void {
  const card = cursor();
  const depth = Math.max(0, rows(laneOf(card) ?? document).indexOf(card as HTMLElement));
  const cards = lanesBeside(card, by)
    .map(rows)
    .find((lane) => lane.length > 0);
  focusRow(cards?.[Math.min(depth, cards.length - 1)]);
}

let dragged: { number?: string; since: string } | undefined;

function highlight(lane: HTMLElement | null): void {
  for (const other of document.querySelectorAll("[data-lane]")) other.classList.toggle("drop-here", other === lane);
}

document.addEventListener("dragstart", (event) => {
  const card = laneOf(event.target) && (event.target as Element).closest<HTMLElement>("[data-number]");
  if (!card || !event.dataTransfer) return;
  dragged = { number: card.dataset.number, since: lastSeenEvent() };
  event.dataTransfer.effectAllowed = "move";
  event.dataTransfer.setData("text/plain", `#${dragged.number}`);
});
for (const type of ["dragenter", "dragover"]) {
  document.addEventListener(type, (event) => {
    if (!dragged) return;
    const lane = laneOf(event.target);
    const welcome = takes(lane, rowOf(dragged.number));
    highlight(welcome ? lane : null);
    if (welcome) event.preventDefault();
  });
}
document.addEventListener("drop", (event) => {
  if (!dragged) return;
  const [lane, card, since] = [laneOf(event.target), rowOf(dragged.number), dragged.since];
  event.preventDefault();
  if (card && takes(lane, card)) inTurn(() => move(card, lane, since));
});
document.addEventListener("dragend", () => {
  dragged = undefined;
  highlight(null);
});
