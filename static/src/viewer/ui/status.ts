import type { Session } from "../session";
import { button, counted, make, toolbar } from "./dom";

/** Makes the switcher that cycles the topic's viewpoints, and goes back to the current one. */
export function switcher(session: Session): HTMLElement {
  const position = make("span", { class: "vw-label", role: "status" });
  const steps = [
    button("Previous viewpoint", "previous", () => void session.step(-1), "["),
    button("Next viewpoint", "next", () => void session.step(1), "]"),
  ];
  const reset = button("Back to the viewpoint", "reset", () => void session.show(session.current?.guid ?? ""), "R");
  const bar = toolbar("Viewpoints", steps[0], position, steps[1], reset);
  session.addEventListener("change", () => {
    if (!session.scene) return;
    const { viewpoints, current, live } = session;
    const choice = viewpoints.length > (current ? 1 : 0);
    for (const element of [...steps, position]) element.hidden = !choice;
    position.textContent = `${current ? viewpoints.indexOf(current) + 1 : "–"} / ${viewpoints.length}`;
    reset.hidden = !live || !current;
    bar.hidden = !choice && reset.hidden;
  });
  bar.hidden = true;
  return bar;
}

/** Makes the note that says what the live view lacks. It unfolds to name the files. */
export function notice(session: Session): HTMLElement {
  const summary = make("summary");
  const body = make("div");
  const element = make("details", { class: "vw-card vw-notice", hidden: "" }, summary, body);
  session.addEventListener("change", () => {
    if (session.busy) return;
    const { named, missing } = session.missing();
    const absent = session.scene?.absent ?? [];
    const { problems } = session;
    element.hidden = !session.live || missing + absent.length + problems.length === 0;
    if (problems.length > 0) summary.textContent = "Not everything could be loaded";
    else if (missing > 0)
      summary.textContent = `${missing.toLocaleString("en")} of ${counted(named, "element")} missing`;
    else summary.textContent = `${counted(absent.length, "model")} missing`;
    body.replaceChildren(...problems.map((problem) => make("p", {}, problem)));
    if (missing > 0) {
      body.append(make("p", {}, `The models in view lack ${counted(missing, "element")} that this viewpoint names.`));
    }
    if (absent.length > 0) {
      const files = make("ul", {}, ...absent.map((name) => make("li", {}, name)));
      body.append(make("p", {}, "The topic names files that this project does not have:"), files, modelsLink(session));
    }
  });
  return element;
}

/** Makes what shows in place of the models: the snapshot, and why. */
export function still(session: Session): HTMLElement {
  const picture = make("img", { alt: "Snapshot of this viewpoint", hidden: "" });
  const reason = make("p", { class: "vw-card vw-note vw-reason", role: "status", hidden: "" });
  session.addEventListener("change", () => {
    const { scene, busy, problems, live } = session;
    const url = live ? undefined : session.hub.snapshotURL(session.current);
    picture.hidden = !url;
    if (url && url !== picture.getAttribute("src")) picture.src = url;
    reason.hidden = live || busy !== undefined;
    if (problems.length > 0) {
      reason.replaceChildren(
        `${problems.join(" ")} `,
        button("Try again", undefined, () => void session.refresh()),
      );
    } else if (scene?.models.length === 0) {
      const wanted = scene.absent?.length ? ` The topic names ${scene.absent.join(", ")}.` : "";
      reason.replaceChildren(`No 3D view: this project has no model yet.${wanted} `, modelsLink(session));
    } else {
      reason.textContent =
        "No 3D view: this browser has no WebGL 2. Turn on hardware acceleration, or use another browser.";
    }
  });
  return make("div", { class: "vw-still" }, picture, reason);
}

export function progress(session: Session): HTMLElement {
  const text = make("span");
  const bar = make("progress", { max: "1", "aria-label": "Loading models" });
  const element = make("div", { class: "vw-card vw-progress", hidden: "" }, text, bar);
  session.addEventListener("change", () => {
    element.hidden = !session.busy?.text;
    text.textContent = session.busy?.text ?? "";
    bar.value = session.busy?.done ?? 0;
  });
  return element;
}

function modelsLink({ hub, scene }: Session): Node | string {
  return scene?.can_edit ? make("a", { href: `${hub.project}/models` }, "Add models") : "";
}
