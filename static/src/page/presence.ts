// Says which topic the page has open, and shows who else has it open.
import { make } from "../dom";
import { be, hear } from "./live";

export interface Person {
  email: string;
  name: string;
  initials: string;
  hue: string;
  astray?: boolean;
  asking?: boolean;
}

/** Those at one topic or in one meeting. The list may be shorter than the total. */
export interface Crowd {
  of: number;
  people: Person[];
  total: number;
}

const MOST_FACES = 4;

let readers: Crowd | undefined;

/** The reader's address, on a project's page. */
export const me: string = document.getElementById("meeting-link")?.dataset.me ?? "";

/** The number of the topic whose page this is, or 0. */
export function openTopic(): number {
  return Number(document.getElementById("topic-pane")?.dataset.refresh ?? 0);
}

export function avatar({ initials, hue }: Person): HTMLElement {
  return make("span", { class: `avatar ${hue}`, "aria-hidden": "true" }, initials);
}

export function faces(people: Person[]): HTMLElement {
  return make("span", { class: "faces" }, ...people.slice(0, MOST_FACES).map(avatar));
}

/** Fills a part of the page that the script owns, unless it holds just that already: focus and open menus survive. */
export function fill(id: string, ...content: (Node | string)[]): void {
  const [target, next] = [document.getElementById(id), make("div", {}, ...content)];
  if (target && target.innerHTML !== next.innerHTML) target.replaceChildren(...next.childNodes);
}

function show(): void {
  be({ topic: openTopic() });
  const others = readers?.of === openTopic() ? readers.people.filter(({ email }) => email !== me) : [];
  if (!readers || others.length === 0) {
    fill("readers");
    return;
  }
  const count = Math.max(others.length, readers.total - 1);
  const names = others.map(({ name }) => name).join(", ");
  const summary = count === 1 ? `${names} is here` : `${count} others are here`;
  const all = make("span", { class: "visually-hidden" }, count === 1 ? "" : `: ${names}`);
  fill("readers", make("span", { title: `Also open for: ${names}` }, faces(others), make("span", {}, summary, all)));
}

hear("readers", (news: Crowd): void => {
  readers = news;
  show();
});
document.addEventListener("htmx:afterSwap", show);
show();
