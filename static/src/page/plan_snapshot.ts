// Gives a topic that is raised on a plan its snapshot: what its viewpoint sees, in daylight colours.

const [WIDTH, HEIGHT] = [1200, 900];

/** Selector, fill, stroke and its width in pixels. */
const inks: [string, string, string, number][] = [
  [".plan-floor", "#e9ecf1", "#7f899b", 1.5],
  [".plan-room", "#ffffff", "#7f899b", 1.5],
  [".below", "", "#9aa3b2", 1],
  [".outlines", "", "#6b7486", 1.5],
  [".walls", "#2b3240", "#2b3240", 1],
];

function snapshotOf(plan: SVGSVGElement, [x, y]: number[]): string {
  const canvas = Object.assign(document.createElement("canvas"), { width: WIDTH, height: HEIGHT });
  const pen = canvas.getContext("2d");
  if (!pen) return "";
  const scale = HEIGHT / Number(plan.dataset.snapshotHeight);
  const view = new DOMMatrix([scale, 0, 0, scale, WIDTH / 2 - scale * x, HEIGHT / 2 - scale * y]);
  pen.fillStyle = "#f6f7f9";
  pen.fillRect(0, 0, WIDTH, HEIGHT);
  pen.lineJoin = "round";
  for (const [selector, fill, stroke, width] of inks) {
    for (const shape of plan.querySelectorAll(selector)) {
      const path = new Path2D();
      path.addPath(new Path2D(shape.getAttribute("d") ?? ""), view);
      Object.assign(pen, { fillStyle: fill || "transparent", strokeStyle: stroke, lineWidth: width });
      pen.fill(path, selector === ".walls" ? "nonzero" : "evenodd");
      pen.stroke(path);
    }
  }

  Object.assign(pen, { font: `600 26px ${getComputedStyle(plan).fontFamily}`, textAlign: "center" });
  Object.assign(pen, { fillStyle: "#191d26", strokeStyle: "#ffffff", lineWidth: 6 });
  for (const label of plan.querySelectorAll<SVGGElement>(".plan-labels > g")) {
    const { e, f } = label.transform.baseVal.getItem(0).matrix;
    const at = view.transformPoint({ x: e, y: f });
    // A name in the middle would hide the mark.
    if (Math.hypot(at.x - WIDTH / 2, at.y - HEIGHT / 2) < 110) at.y = HEIGHT / 2 + 95;
    const text = [...label.querySelectorAll("text")].map((line) => line.textContent).reverse();
    pen.strokeText(text.join(" "), at.x, at.y);
    pen.fillText(text.join(" "), at.x, at.y);
  }

  Object.assign(pen, { strokeStyle: "#d92d20", lineWidth: 6, lineCap: "round" });
  pen.translate(WIDTH / 2, HEIGHT / 2);
  pen.stroke(new Path2D("M-22-22L22 22M-22 22L22-22M50 0A50 50 0 0 0-50 0A50 50 0 0 0 50 0"));
  return canvas.toDataURL("image/png").split(",")[1] ?? "";
}

document.addEventListener("htmx:configRequest", (event) => {
  const spot = document.querySelector<SVGGElement>("#plan-spot");
  if ((event.target as Element).id !== "plan-raise" || !spot?.ownerSVGElement) return;
  const { parameters } = (event as CustomEvent<{ parameters: Record<string, string> }>).detail;
  parameters.snapshot = snapshotOf(spot.ownerSVGElement, (spot.dataset.at ?? "").split(" ").map(Number));
});

export {};
