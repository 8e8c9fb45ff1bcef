import { cameraOf, toVector } from "./camera";
import { planesOf } from "./clipping";
import { chosenModels, Likeness } from "./mirror_state";
import type { Session } from "./session";
import { componentsOf } from "./shortest";
import type { Pose, StageLook, StageView } from "./stage_wire";

/** Keeps a pose well under domain.MaxPose. */
const mostLines = 200;

/** Tells the page of each change to the presenter's view of one topic. */
export class Lead {
  private pose = "";
  private likeness: Likeness | undefined;

  constructor(private readonly session: Session) {}

  /** Sends what differs from the last time. `restyled` says that more than the camera may. */
  send(restyled: boolean): void {
    const { session } = this;
    const detail: StageView = { topic: Number(session.hub.topic) };
    const pose = this.poseNow();
    if (JSON.stringify(pose) !== this.pose) {
      this.pose = JSON.stringify(pose);
      detail.pose = pose;
    }
    if (!this.likeness || (restyled && !this.likeness.holds(["visible", "selected", "colour"]))) {
      this.likeness = new Likeness(session);
      detail.look = this.lookNow();
    }
    if (detail.pose || detail.look) document.dispatchEvent(new CustomEvent("hub:view", { detail }));
  }

  private poseNow(): Pose {
    const viewer = this.session.graphics?.viewer;
    if (!viewer || !this.session.live) return {};
    return {
      camera: cameraOf(viewer.view),
      clipping_planes: planesOf(viewer.cuts),
      lines: viewer.measures.lines
        .slice(-mostLines)
        .map(({ start, end }) => ({ start: toVector(start), end: toVector(end) })),
    };
  }

  private lookNow(): StageLook {
    const { session } = this;
    const viewer = session.graphics?.viewer;
    const viewpoint = session.current?.guid;
    if (!viewer || !session.live) return { viewpoint };
    const [models, revisions] = [chosenModels(session), session.history.choice];
    return { viewpoint, models, revisions, ghosting: viewer.ghosting, ...componentsOf(viewer.models) };
  }
}
