document.addEventListener("click", (event) => {
  const target = event.target as Element;
  for (const menu of document.querySelectorAll<HTMLDetailsElement>("details.menu[open]")) {
    if (!event.composedPath().includes(menu) || target.closest("a")) menu.open = false;
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || event.defaultPrevented) return;
  const open = (event.target as Element).closest<HTMLDetailsElement>("details.menu[open], .in-place > details[open]");
  if (!open) return;
  event.preventDefault();
  open.open = false;
  open.querySelector("summary")?.focus();
});

// toggle does not bubble.
document.addEventListener(
  "toggle",
  (event) => {
    const details = event.target;
    if (!(details instanceof HTMLDetailsElement) || !details.open) return;
    if (details.matches(".in-place > details, .answer, #edit-related, #view-menu"))
      details.querySelector<HTMLElement>("textarea, input:not([type=hidden])")?.focus();
    if (!details.querySelector(":scope > .menu-list")) return;
    for (const other of document.querySelectorAll<HTMLDetailsElement>("details.menu[open]")) {
      if (!other.contains(details)) other.open = false;
    }
  },
  true,
);

// toggle comes after the next frame, which would show the list off the screen and widen a phone's page.
new MutationObserver((changes) => {
  for (const { target } of changes) {
    const list = (target as Element).querySelector<HTMLElement>(":scope[open] > .menu-list");
    if (list) keepOnScreen(list);
  }
}).observe(document, { subtree: true, attributeFilter: ["open"] });

function keepOnScreen(list: HTMLElement): void {
  const margin = 8;
  list.style.marginInline = "";
  const { left, right } = list.getBoundingClientRect();
  const shift = Math.max(margin - left, Math.min(0, document.documentElement.clientWidth - margin - right));
  // After a translation, a phone's page would stay as wide as the list had made it.
  if (shift) list.style.marginInline = `${shift}px ${-shift}px`;
}
