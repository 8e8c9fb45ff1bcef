import htmx from "htmx.org";
import { Idiomorph } from "idiomorph";

/** The reader's own things: the viewer, and a form with unsent input. */
function kept(node: Node): boolean {
  return node instanceof Element && node.matches("[data-keep], form[data-dirty]");
}

/** Brings target into the state of next, leaving focus, drafts, open menus and the viewer alone. */
export function morph(target: Element, next: Element): void {
  const focused = document.activeElement;
  document.dispatchEvent(new Event("hub:morphing"));
  Idiomorph.morph(target, next, {
    // What is typed into a search is newer than the page that answers it.
    ignoreActiveValue: focused?.matches("input[type=search], #filters input:not([type=checkbox])") ?? false,
    callbacks: {
      beforeNodeMorphed: (old: Node): boolean => !kept(old),
      beforeAttributeUpdated: (name: string, node: Element): boolean =>
        !(name === "open" && node.matches("details, dialog")),
    },
  });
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
