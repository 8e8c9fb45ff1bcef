import { messageOf } from "../hub";
import type { Session } from "../session";
import type { Viewer } from "../viewer";
import { countMissing } from "../visibility";
import type { Captured, Viewpoint } from "../wire";
import { counted, make } from "./dom";
import type { Measure } from "./measure";
import { Sketch } from "./sketch";

/** BCF-XML 3.0 asks that the user be told of a viewpoint that lists more components than this. */
const manyComponents = 1000;

const field = (label: string, control: HTMLElement): HTMLElement =>
  make("label", { class: "field" }, make("span", {}, label), control);

const options = (values: string[] | null): HTMLElement[] =>
  (values ?? []).map((value) => make("option", { value }, value));

/** Lets the user draw on the view and store it as a comment or a topic. It gives undefined if they cancel. */
export async function capture(session: Session, viewer: Viewer, measure: Measure): Promise<Captured | undefined> {
  const { scene, hub } = session;
  if (!scene) return undefined;
  const turnedOff = await session.turnedOff();
  const picture = viewer.snapshot();
  const sketch = new Sketch(picture, measure.marks(picture.width / viewer.width));
  const revisions = viewer.models.map((model) => model.info.revision);
  // A new topic names just the models in view. This topic has named its own, so those turned off are hidden.
  const viewpoints = { topic: viewer.viewpoint([]), comment: viewer.viewpoint(turnedOff) };

  const asComment = make("input", { type: "radio", name: "as" });
  const asTopic = make("input", { type: "radio", name: "as" });
  (hub.topic ? asComment : asTopic).checked = true;
  const choice = make(
    "div",
    { class: "row", role: "radiogroup", "aria-label": "Save as" },
    make("label", { class: "check" }, asComment, `Comment on #${hub.topic}`),
    make("label", { class: "check" }, asTopic, "New topic"),
  );
  choice.hidden = !hub.topic || !scene.can_edit;
  const title = make("input", { type: "text", required: "", autocomplete: "off" });
  const text = make("textarea", { rows: "4" });
  const type = make("select", {}, ...options(scene.types));
  const priority = make("select", {}, make("option", { value: "" }, "None"), ...options(scene.priorities));
  const assignee = make("select", {}, make("option", { value: "" }, "Nobody"), ...options(scene.assignees));
  const titleField = field("Title", title);
  const textField = field("", text);
  const details = make(
    "div",
    { class: "fields" },
    field("Type", type),
    field("Priority", priority),
    field("Assignee", assignee),
  );
  const remarks = make("p", { class: "muted small" });
  const problem = make("p", { class: "vw-problem", role: "alert" });
  const save = make("button", { type: "submit", class: "button primary" });
  const cancel = make("button", { type: "button", class: "button" }, "Cancel");
  const form = make(
    "form",
    {},
    make("h2", {}, "Save this view"),
    choice,
    titleField,
    textField,
    details,
    remarks,
    problem,
    make("div", { class: "row vw-actions" }, cancel, save),
  );
  const dialog = make("dialog", { class: "vw-capture", "aria-label": "Save this view" }, sketch.element, form);

  const viewpoint = (): Viewpoint => viewpoints[asComment.checked ? "comment" : "topic"];
  const adapt = (): void => {
    titleField.hidden = details.hidden = title.disabled = asComment.checked;
    textField.children[0].textContent = asComment.checked ? "Comment" : "Description";
    save.textContent = asComment.checked ? "Add comment" : "Create topic";
    const { named } = countMissing([], viewpoint());
    const added = viewer.models.some(({ info }) => !scene.models.find((m) => m.name === info.name)?.wanted);
    remarks.textContent = [
      named > manyComponents &&
        `This view lists ${counted(named, "element")}, which slows other tools down. A section box is lighter.`,
      viewer.ghosting && "Seeing through is kept in the snapshot only: BCF has no place for it.",
      added &&
        asComment.checked &&
        !scene.can_edit &&
        "Only an editor can add models to a topic, so the view will open with the topic's own.",
    ]
      .filter(Boolean)
      .join(" ");
  };
  choice.addEventListener("change", adapt);
  adapt();

  let result: Captured | undefined;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (save.disabled) return;
    save.disabled = true;
    problem.textContent = "";
    try {
      result = await hub.capture({
        comment: asComment.checked,
        title: title.value,
        text: text.value,
        type: type.value,
        priority: priority.value,
        assigned_to: assignee.value,
        revisions,
        viewpoint: viewpoint(),
        snapshot: sketch.png(),
      });
      dialog.close();
    } catch (error) {
      problem.textContent = messageOf(error);
      save.disabled = false;
    }
  });
  cancel.addEventListener("click", () => dialog.close());
  dialog.addEventListener("cancel", (event) => {
    if (!sketch.drawnOn && !title.value && !text.value) return;
    event.preventDefault();
    problem.textContent = "This is not saved yet. Cancel discards it.";
  });
  dialog.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });

  document.body.append(dialog);
  dialog.showModal();
  // On a phone the keyboard would cover the picture.
  if (matchMedia("(pointer: fine)").matches) (asComment.checked ? text : title).focus();
  await new Promise((resolve) => dialog.addEventListener("close", resolve));
  dialog.remove();
  return result;
}
