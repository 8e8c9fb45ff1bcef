// Suggests members while "@" and a name are being typed into a textarea[data-mentions].
// They are those of the page's one [data-people].
import { make } from "../dom";
import { rank } from "./rank";

const MOST_SHOWN = 6;

let suggesting: { box: HTMLTextAreaElement; list: HTMLElement; active: number } | undefined;

function close(): void {
  suggesting?.list.remove();
  suggesting?.box.removeAttribute("aria-activedescendant");
  suggesting?.box.removeAttribute("aria-controls");
  suggesting = undefined;
}

function activate(index: number): void {
  if (!suggesting) return;
  const options = [...suggesting.list.children];
  suggesting.active = (index + options.length) % options.length;
  for (const [i, option] of options.entries()) option.ariaSelected = String(i === suggesting.active);
  suggesting.box.setAttribute("aria-activedescendant", options[suggesting.active].id);
}

function suggest(box: HTMLTextAreaElement): void {
  const typed = /(?<=^|[\s(])@([^\s@]*)$/.exec(box.value.slice(0, box.selectionStart));
  if (!typed) return;
  const names: Record<string, string> = JSON.parse(
    document.querySelector<HTMLElement>("[data-people]")?.dataset.people || "{}",
  );
  const people = Object.entries(names).flatMap(([address, name]) =>
    address.includes("@") ? [{ label: name || address, hint: address }] : [],
  );
  const options = rank(people, typed[1])
    .slice(0, MOST_SHOWN)
    .map(({ label, hint }, i) => {
      const address = make("span", { class: "muted small" }, label === hint ? "" : hint);
      const option = make("div", { id: `mention-${i}`, class: "menu-item", role: "option" }, label, address);
      // On the press, before the box loses the focus.
      option.addEventListener("mousedown", (event) => {
        event.preventDefault();
        const shared = people.filter((person) => person.label === label).length > 1;
        box.setRangeText(`@${shared ? hint : label} `, typed.index, box.selectionStart, "end");
        box.dispatchEvent(new Event("input", { bubbles: true }));
      });
      return option;
    });
  if (options.length === 0) return;
  const list = make("div", { id: "mentions", class: "mentions", role: "listbox", "aria-label": "Members" }, ...options);
  box.after(list);
  box.setAttribute("aria-controls", list.id);
  suggesting = { box, list, active: 0 };
  activate(0);
}

document.addEventListener("input", ({ target }) => {
  close();
  if (target instanceof HTMLTextAreaElement && target.matches("[data-mentions]")) suggest(target);
});
document.addEventListener("focusout", close);
document.addEventListener(
  "keydown",
  (event) => {
    if (!suggesting || event.ctrlKey || event.metaKey || event.isComposing) return;
    const { list, active } = suggesting;
    if (event.key === "ArrowDown") activate(active + 1);
    else if (event.key === "ArrowUp") activate(active - 1);
    else if (event.key === "Enter" || event.key === "Tab") list.children[active].dispatchEvent(new Event("mousedown"));
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  },
  true,
);
