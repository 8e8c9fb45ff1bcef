import { make } from "../dom";
import { showDialog } from "./picker";
import { recall, remember } from "./storage";

const sections: Record<string, [keys: string[], does: string][]> = {
  Move: [
    [["j", "k"], "Next and previous topic"],
    [["↓", "↑"], "The same, from a row or card"],
    [["Enter", "o"], "Open the topic"],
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
  const done = make("button", { class: "button push" }, "Close");
  const toggle = make("input", { type: "checkbox" });
  toggle.checked = singleKeysOn();
  toggle.addEventListener("change", () => remember("keys", toggle.checked ? null : "off"));
  const lists = Object.entries(sections).map(([title, keys]) => {
    const lines = keys.flatMap(([names, does]) => [
      make("dt", {}, does),
      make("dd", {}, ...names.map((name) => make("kbd", {}, name))),
    ]);
    return make("section", {}, make("h3", {}, title), make("dl", {}, ...lines));
  });
  const body = make(
    "div",
    { class: "stack" },
    make("div", { class: "row" }, make("h2", { id: "help-title" }, "Keyboard shortcuts"), done),
    make("div", { class: "help-keys" }, ...lists),
    make("label", { class: "check" }, toggle, "Use keys of one character"),
  );
  done.addEventListener("click", showDialog(make("dialog", { class: "help", "aria-labelledby": "help-title" }, body)));
}
