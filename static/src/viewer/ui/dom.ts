import { make } from "../../dom";
import { type Icon, icon } from "./icons";

export { make };

/** Makes a button that shows the icon, or its label if there is none. The key is named in its tooltip. */
export function button(label: string, picture: Icon | undefined, onClick: () => void, key = ""): HTMLButtonElement {
  const element = make("button", { type: "button", class: "vw-button" }, picture ? icon(picture) : label);
  if (picture) element.setAttribute("aria-label", label);
  if (picture || key) element.title = key ? `${label} (${key})` : label;
  element.addEventListener("click", onClick);
  return element;
}

export function swatch(name: string, colour: string, onClick: () => void): HTMLButtonElement {
  const element = make("button", { type: "button", class: "vw-button vw-swatch", "aria-label": name, title: name });
  element.style.setProperty("--swatch", colour);
  element.addEventListener("click", onClick);
  return element;
}

export function setPressed(element: Element, pressed: boolean): void {
  element.setAttribute("aria-pressed", String(pressed));
}

export const divider = (): HTMLElement => make("span", { class: "vw-divider" });

/** Moves an element of the overlay to a place on the canvas, or hides it if there is none. */
export function place(element: HTMLElement, at: { x: number; y: number } | undefined): void {
  element.hidden = !at;
  if (at) element.style.translate = `${at.x.toFixed(1)}px ${at.y.toFixed(1)}px`;
}

/** Makes a button with a list that opens above it, and closes on a choice, on Escape, or on leaving it. */
export function menu(label: string, picture: Icon, ...items: HTMLElement[]): HTMLElement {
  const list = make("div", { class: "vw-card vw-menu", hidden: "" }, ...items);
  const open = (wanted: boolean): void => {
    if (!wanted && list.contains(document.activeElement)) opener.focus();
    list.hidden = !wanted;
    opener.setAttribute("aria-expanded", String(wanted));
  };
  const opener = button(label, picture, () => open(Boolean(list.hidden)));
  const holder = make("div", { class: "vw-menu-holder" }, opener, list);
  open(false);
  list.addEventListener("click", () => open(false));
  holder.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || list.hidden) return;
    event.stopPropagation();
    open(false);
  });
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, (event) => {
      if (!list.hidden && !event.composedPath().includes(holder)) open(false);
    });
  }
  return holder;
}

/** Makes a row of buttons between which the left and right arrow keys move. */
export function toolbar(label: string, ...items: HTMLElement[]): HTMLElement {
  const bar = make("div", { class: "vw-card vw-bar", role: "toolbar", "aria-label": label }, ...items);
  bar.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!by) return;
    const buttons = [...bar.querySelectorAll("button")].filter((item) => item.offsetParent && !item.disabled);
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    buttons.at((at + by) % buttons.length)?.focus();
    event.preventDefault();
    event.stopPropagation();
  });
  return bar;
}

/** Writes a count with its noun, as in "1 element" and "1,200 elements". */
export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
