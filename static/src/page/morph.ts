import htmx from "htmx.org";
import { Idiomorph } from "idiomorph";

/** The reader's own things: the viewer, and a form with unsent input. */
function kept(node: Node): boolean {
  return node instanceof Element && node.matches("[data-keep], form[data-dirty]");
}

/** Returns a function that puts the node back, with the caret, if it has left the page meanwhile. */
function anchor(node: Element): () => void {
  const path: { child: Element; parent: Element; place: number }[] = [];
  for (let child = node; child.parentElement; child = child.parentElement) {
    path.push({ child, parent: child.parentElement, place: [...child.parentElement.children].indexOf(child) });
  }
  const focused = node.querySelector<HTMLElement>(":focus");
  return (): void => {
    for (const { child, parent, place } of path) {
      if (child.isConnected) break;
      if (child.parentElement !== parent) parent.insertBefore(child, parent.children[place] ?? null);
    }
    focused?.focus({ preventScroll: true });
  };
}

/**
 * Brings target into the state of next, leaving focus, drafts, open menus and the viewer alone.
 * If the reader has not asked for next, a form with unsent input stays even where next has none.
 */
export function morph(target: Element, next: Element, unasked = false): void {
  const focused = document.activeElement;
  const unsent = unasked ? [...target.querySelectorAll("form[data-dirty]")] : [];
  const anchors = unsent.map(anchor);
  document.dispatchEvent(new Event("hub:morphing"));
  Idiomorph.morph(target, next, {
    // What is typed into a search is newer than the page that answers it.
    ignoreActiveValue: focused?.matches("input[type=search], #filters input:not([type=checkbox])") ?? false,
    callbacks: {
      beforeNodeMorphed: (old: Node): boolean => !kept(old),
      beforeNodeRemoved: (old: Node): boolean => !unsent.some((form) => old.contains(form)),
      beforeAttributeUpdated: (name: string, node: Element): boolean =>
        !(name === "open" && node.matches("details, dialog")),
    },
  });
  // Idiomorph does not ask before it drops an element from which it takes a part for another place.
  for (const putBack of anchors) putBack();
  htmx.process(target);
  document.dispatchEvent(new Event("hub:morphed"));
}

htmx.defineExtension("morph", {
  isInlineSwap: (style: string): boolean => style === "morph",
  handleSwap(style: string, target: Node, fragment: Node): Node[] | false {
    const next = (fragment as ParentNode).firstElementChild;
    if (style !== "morph" || !next) return false;
    morph(target as Element, next);
    return [target];
  },
});
