// A presenter's view: the JSON form of domain.StageView. The page script and the viewer are bundled
// apart, so they pass it by events on the document.
import type { Choice } from "./history";
import type { Camera, ClippingPlane, Components, Line } from "./wire";

export interface Pose {
  camera?: Camera;
  clipping_planes?: ClippingPlane[];
  /** Those that the viewpoint has not, such as measurements. */
  lines?: Line[];
}

export interface StageLook extends Components {
  viewpoint?: string;
  models?: string[];
  revisions?: Choice;
  ghosting?: boolean;
}

/** The detail of hub:view, by which a leading viewer tells what has changed. */
export interface StageView {
  topic: number;
  pose?: Pose;
  look?: StageLook;
}

/** The detail of hub:cue, by which the page tells the viewer its part. It answers hub:cue-wanted. */
export interface Cue extends StageView {
  role: "none" | "lead" | "follow" | "astray";
  /** Changes when a leading viewer is to send its whole view again. */
  take: number;
}
