import { type Changes, type Choice, isComparing, type Show } from "../history";
import type { Session } from "../session";
import { button, make, setPressed, toolbar } from "./dom";

/** Turns to the choice, and puts it in the address so that a link restores it. */
export function turnTo(session: Session, choice: Choice): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(choice)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  history.replaceState(history.state, "", url);
  void session.turnTo(choice);
}

/** Makes the card that picks the revisions in view and says what the colours mean. */
export function historyCard(session: Session): HTMLElement {
  const show = (wanted: Show): void => turnTo(session, { ...session.history.choice, show: wanted });
  const [latest, raised, changes] = ["latest", "raised", "both"].map((value) => make("option", { value }));
  const select = make("select", { "aria-label": "Revisions in view" }, latest, raised, changes);
  select.addEventListener("change", () => show(select.value as Show));
  const side = (value: Show, label: string, key: string): HTMLElement => {
    const element = button(label, undefined, () => show(value), key);
    element.dataset.key = key;
    session.addEventListener("change", () => setPressed(element, session.history.plan.show === value));
    return element;
  };
  const sides = toolbar(
    "Before and after",
    side("before", "Before", ","),
    side("both", "Both", ";"),
    side("after", "After", "."),
  );
  sides.classList.remove("vw-card");
  const legend = make("div", { class: "vw-legend" });
  const card = make(
    "div",
    { class: "vw-card vw-history", hidden: "" },
    make("div", { class: "vw-bar" }, select, sides),
    legend,
  );

  session.addEventListener("change", () => {
    if (session.busy) return;
    const { plan, compared } = session.history;
    const { spans, revised } = plan;
    const comparing = isComparing(plan);
    card.hidden = !session.live || spans.length === 0;
    latest.textContent = "Latest revision";
    raised.textContent = revised.length === 1 ? `As raised: revision ${revised[0].history?.raised}` : "As raised";
    raised.hidden = raised.disabled = revised.length === 0;
    changes.textContent =
      spans.length === 1 ? `Revision ${spans[0].from} → ${spans[0].to}` : `Changes in ${spans.length} models`;
    select.title = spans.map(({ info, from, to }) => `${info.name}: revision ${from} → ${to}`).join("\n");
    select.value = comparing ? "both" : plan.show;
    sides.hidden = legend.hidden = !comparing;

    const entry = (kind: string, text: string): HTMLElement => make("span", { class: `change-kind ${kind}` }, text);
    const counted = (label: string, ...kinds: (keyof Changes)[]): HTMLElement[] => {
      const count = compared.reduce((sum, c) => sum + kinds.reduce((n, k) => n + (c.changes[k]?.length ?? 0), 0), 0);
      return count > 0 ? [entry(kinds[0], `${count.toLocaleString("en")} ${label}`)] : [];
    };
    const entries = [
      ...counted("added", "added"),
      ...counted("removed", "removed"),
      ...counted("moved or reshaped", "moved", "reshaped"),
      ...counted("with new values", "properties"),
    ];
    // A comparison whose changes did not load must not claim that there are none.
    legend.hidden ||= compared.length === 0;
    if (entries.length === 0) entries.push(make("span", { class: "small" }, "No element changed"));
    else if (plan.show === "both") entries.push(entry("earlier", "as it was"));
    if (session.hub.topic) entries.push(entry("unchanged", "this topic's, unchanged"));
    legend.replaceChildren(...entries);
  });
  return card;
}
