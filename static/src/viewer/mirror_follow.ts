import { Vector3 } from "three";
import { between, framed, type View, viewOf } from "./camera";
import type { Cut } from "./clipping";
import { Likeness } from "./mirror_state";
import type { Session } from "./session";
import type { Pose, StageLook, StageView } from "./stage_wire";
import type { Viewer } from "./viewer";
import { lookOf } from "./visibility";

/** The way to the presenter's camera takes the first. Each later pose is reached in the second, which hides the gaps between them. */
const [arrivalMilliseconds, stepMilliseconds] = [450, 120];

/** Makes the viewer show the presenter's view of one topic, and notices when the user changes it. */
export class Follow {
  private pose: Pose | undefined;
  private look: StageLook | undefined;
  /** What was put in place last. Any difference from it is the user's doing. */
  private placed: { view?: View; cuts?: readonly Cut[]; marks?: string; likeness?: Likeness } = {};
  private revisions = "";
  private glide: { from: View; to: View; subject: Vector3; start: number; end: number } | undefined;

  constructor(private readonly session: Session) {}

  /** Picking an element to read its properties is not looking around. */
  strayed(restyled: boolean): boolean {
    const viewer = this.session.graphics?.viewer;
    const revisions = String(this.session.scene?.models.map((info) => info.revision));
    if (revisions !== this.revisions) this.forget();
    this.revisions = revisions;
    const { view, cuts, likeness } = this.placed;
    if (restyled && likeness && !likeness.holds(["visible", "colour"])) return true;
    if (!viewer) return false;
    return (cuts !== undefined && cuts !== viewer.cuts) || (view !== undefined && !shows(viewer, view));
  }

  /** Takes one step towards the view. It is called again at each frame, and when models have loaded. */
  show({ pose, look }: StageView): void {
    const viewer = this.session.graphics?.viewer;
    if (look && this.load(look)) return;
    if (look && look !== this.look) this.restyle(look);
    if (!viewer) return;
    if (pose?.camera && pose !== this.pose) this.aim(viewer, pose);
    if (this.glide) this.advance(viewer, this.glide);
  }

  private forget(): void {
    [this.pose, this.look, this.glide, this.placed] = [undefined, undefined, undefined, {}];
  }

  /** Asks for the presenter's viewpoint, revisions and models. Returns whether there is something to wait for. */
  private load({ viewpoint, revisions, models }: StageLook): boolean {
    const { session } = this;
    if (viewpoint !== session.current?.guid && session.viewpoints.some(({ guid }) => guid === viewpoint)) {
      this.forget();
      void session.show(viewpoint ?? "");
      return true;
    }
    const { show, compare } = session.history.choice;
    if (revisions && (revisions.show !== show || revisions.compare !== compare)) {
      this.forget();
      void session.turnTo(revisions);
      return true;
    }
    const wrong = session.scene?.models.filter(
      (info) => models && models.includes(info.name) !== session.isChosen(info),
    );
    if (!wrong?.length || !session.graphics) return false;
    this.forget();
    for (const info of wrong) void session.choose(info, !session.isChosen(info));
    return true;
  }

  private restyle(look: StageLook): void {
    const viewer = this.session.graphics?.viewer;
    this.look = look;
    // A presenter who has no 3D view names only the viewpoint.
    if (viewer && (look.visibility || look.selection || look.coloring)) {
      for (const model of viewer.models) model.look = lookOf(model.catalogue, look);
      viewer.ghosting = look.ghosting ?? false;
    }
    this.placed.likeness = new Likeness(this.session);
    viewer?.changed();
  }

  private aim(viewer: Viewer, pose: Pose): void {
    const [to, start] = [viewOf(pose.camera), performance.now()];
    const end = Math.max(start + (this.pose ? stepMilliseconds : arrivalMilliseconds), this.glide?.end ?? 0);
    this.pose = pose;
    if (to) this.glide = { from: viewer.view, to, subject: viewer.bounds.getCenter(new Vector3()), start, end };
    const marks = JSON.stringify([pose.clipping_planes, pose.lines]);
    if (marks === this.placed.marks) return;
    const lines = [...(this.session.current?.lines ?? []), ...(pose.lines ?? [])];
    viewer.mark({ guid: "", clipping_planes: pose.clipping_planes, lines });
    this.placed = { ...this.placed, marks, cuts: viewer.cuts };
    viewer.changed();
  }

  private advance(viewer: Viewer, { from, to, subject, start, end }: NonNullable<Follow["glide"]>): void {
    const t = (performance.now() - start) / (end - start);
    const arrived = t >= 1 || matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (arrived) this.glide = undefined;
    this.placed.view = arrived ? to : between(from, framed(to, from.aspect), subject, t);
    viewer.go(this.placed.view, false);
  }
}

function shows(viewer: Viewer, view: View): boolean {
  const [now, wanted] = [viewer.view, framed(view, viewer.width / viewer.height)];
  return (
    now.position.equals(wanted.position) &&
    now.direction.equals(wanted.direction) &&
    now.orthogonal === wanted.orthogonal &&
    now.scale === wanted.scale
  );
}
