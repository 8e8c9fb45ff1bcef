import { element } from "./element";
import { showDialog } from "./picker";
import { recall, remember } from "./storage";

const sections: Record<string, [keys: string[], does: string][]> = {
  Move: [
    [["j", "k"], "Next and previous topic"],
    [["Enter"], "Open the topic"],
    [["u"], "Back to the list"],
    [["←", "→"], "Another lane of the board"],
    [["1", "2", "3", "4"], "Table, gallery, board, split"],
    [[",", ";", "."], "Before, both, after a revision"],
    [["/"], "Search"],
    [["f"], "More filters"],
    [["Ctrl K"], "Commands, and any topic"],
  ],
  Change: [
    [["a"], "Assign"],
    [["s"], "Status"],
    [["p"], "Priority"],
    [["l"], "Label"],
    [["d"], "Due date"],
    [["t"], "Type"],
    [["y", "n"], "Check again: fixed, or not"],
    [["Shift Enter"], "Set and move on"],
    [["Shift ←", "Shift →"], "Move the card"],
  ],
  Select: [
    [["x"], "Select the topic"],
    [["Shift J", "Shift K"], "Extend the selection"],
    [["Shift X"], "Select the page"],
    [["Delete"], "Move to the bin"],
    [["Esc"], "Clear the selection"],
  ],
  Write: [
    [["r"], "Reply, or comment on the selection"],
    [["Ctrl Enter"], "Send"],
    [["e"], "Edit the title"],
    [["c"], "New topic"],
    [["z"], "Undo"],
  ],
  "In a meeting": [
    [["Shift D"], "Record a decision"],
    [["b"], "Back to the presenter"],
  ],
};

/** Keys of one character can be turned off, since speech input sets them off by accident (WCAG 2.1.4). */
export function singleKeysOn(): boolean {
  return recall("keys") !== "off";
}

export function showHelp(): void {
  const done = element("button", { class: "button push" }, "Close");
  const toggle = element("input", { type: "checkbox" });
  toggle.checked = singleKeysOn();
  toggle.addEventListener("change", () => remember("keys", toggle.checked ? null : "off"));
  const lists = Object.entries(sections).map(([title, keys]) => {
    const lines = keys.flatMap(([names, does]) => [
      element("dt", {}, does),
      element("dd", {}, ...names.map((name) => element("kbd", {}, name))),
    ]);
    return element("section", {}, element("h3", {}, title), element("dl", {}, ...lines));
  });
  const body = element(
    "div",
    { class: "stack" },
    element("div", { class: "row" }, element("h2", { id: "help-title" }, "Keyboard shortcuts"), done),
    element("div", { class: "help-keys" }, ...lists),
    element("label", { class: "check" }, toggle, "Use keys of one character"),
  );
  done.addEventListener(
    "click",
    showDialog(element("dialog", { class: "help", "aria-labelledby": "help-title" }, body)),
  );
}
