// Shows a meeting's live state: in the bar above the topic, and in the header's link.

import htmx from "htmx.org";
import { csrfToken, make } from "../dom";
import { avatar, type Crowd, faces, fill, me, type Person } from "./presence";

export interface Running {
  id: number;
  title: string;
}

export interface Standing {
  meeting: number;
  running: Running[];
  presenter: string;
  /** The presenter's topic, or 0. */
  topic: number;
  /** Whether the reader looks around, or is held back by something that they are typing. */
  astray: boolean;
  asking: boolean;
  attendees: Crowd | undefined;
}

export const meetingsPath: string = document.getElementById("meeting-link")?.dataset.meetings ?? "";

function statusOf({ presenter, topic, astray, attendees }: Standing): string {
  if (presenter === me) return "You are presenting";
  const present = attendees?.people.find(({ email }) => email === presenter);
  const name = present?.name ?? document.getElementById("meeting-bar")?.dataset.presenterName ?? presenter;
  if (!topic) return `${name} is not showing a topic`;
  if (astray) return `${name} is on #${topic}`;
  const away = !present && attendees && attendees.people.length === attendees.total;
  return away ? `Following ${name}, who is away` : `Following ${name}`;
}

function row(person: Person, { meeting, presenter }: Standing, canSeat: boolean): HTMLElement {
  const presents = person.email === presenter;
  const doing = presents
    ? "Presenting"
    : person.asking
      ? "Asks to present"
      : person.astray
        ? "Looking around"
        : "Following";
  const name = make("span", { class: "person-name" }, person.email === me ? `${person.name} (you)` : person.name);
  const item = make("li", {}, avatar(person), make("span", { class: "grow" }, name, make("small", {}, doing)));
  if (canSeat && !presents && person.email !== me) item.append(handOver(meeting, person, "Hand over"));
  return item;
}

function handOver(meeting: number, { email, name }: Person, label: string): HTMLElement {
  return make(
    "form",
    { "hx-post": `${meetingsPath}/${meeting}/presenter`, "hx-swap": "none" },
    make("input", { type: "hidden", name: "csrf", value: csrfToken() }),
    make("input", { type: "hidden", name: "email", value: email }),
    make("button", { class: "button small", "aria-label": `${label} to ${name}` }, label),
  );
}

function showLink({ meeting, running }: Standing): void {
  const link = document.getElementById("meeting-link");
  const target = running.find(({ id }) => id === meeting) ?? running[0];
  if (!(link instanceof HTMLAnchorElement)) return;
  link.hidden = !target || document.getElementById("meeting-bar") !== null;
  if (!target) return;
  const several = running.length > 1 && target.id !== meeting;
  link.href = several ? meetingsPath : `${meetingsPath}/${target.id}/join`;
  link.title = several ? running.map(({ title }) => title).join(", ") : target.title;
  const verb = target.id === meeting ? "Rejoin" : "Join";
  fill("meeting-link-text", verb, make("span", {}, several ? " a meeting" : " meeting"));
}

export function showStanding(standing: Standing): void {
  showLink(standing);
  const bar = document.getElementById("meeting-bar");
  if (!bar || !standing.presenter) return;
  const { attendees, presenter, astray, asking, meeting, topic } = standing;
  fill("meeting-status", statusOf(standing));
  document.getElementById("meeting-back")?.toggleAttribute("hidden", !astray || !topic);
  document.getElementById("meeting-ask")?.setAttribute("aria-pressed", String(asking));
  if (!attendees) return;

  const rank = ({ email, asking }: Person): number => (email === presenter ? 0 : asking ? 1 : 2);
  const people = [...attendees.people].sort((a, b) => rank(a) - rank(b));
  const canSeat = bar.dataset.canSeat !== undefined;
  fill("meeting-faces", faces(people), `${attendees.total}`, make("span", { class: "visually-hidden" }, " present"));
  fill("meeting-people", ...people.map((person) => row(person, standing, canSeat)));
  const asker = presenter === me ? people.find((person) => person.asking && person.email !== me) : undefined;
  fill("meeting-asker", ...(asker ? [`${asker.name} asks to present`, handOver(meeting, asker, "Give the seat")] : []));
  htmx.process(bar);
}
