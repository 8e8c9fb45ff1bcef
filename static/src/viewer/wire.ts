// What the hub sends and takes. A Viewpoint is the JSON form of domain.Viewpoint: metres, Z up.

export interface Vector {
  x: number;
  y: number;
  z: number;
}

export interface Camera {
  orthogonal?: boolean;
  position: Vector;
  direction: Vector;
  up: Vector;
  field_of_view?: number;
  view_to_world_scale?: number;
  aspect_ratio?: number;
}

export interface Component {
  ifc_guid?: string;
  authoring_tool_id?: string;
}

export interface Visibility {
  default: boolean;
  exceptions?: Component[];
}

export interface Hints {
  spaces: boolean;
  space_boundaries: boolean;
  openings: boolean;
}

export interface Coloring {
  color: string;
  components: Component[] | null;
}

/** The part of a viewpoint that speaks of elements. */
export interface Components {
  selection?: Component[];
  visibility?: Visibility;
  hints?: Hints;
  coloring?: Coloring[];
  /** The entries of a BCF 1.0 or 2.0 list that carry no flag. */
  listed?: Component[];
}

export interface Line {
  start: Vector;
  end: Vector;
}

export interface ClippingPlane {
  location: Vector;
  direction: Vector;
}

export interface Bitmap {
  guid: string;
  content?: { hash: string };
  location: Vector;
  normal: Vector;
  up: Vector;
  height: number;
}

export interface Viewpoint extends Components {
  guid: string;
  camera?: Camera;
  lines?: Line[];
  clipping_planes?: ClippingPlane[];
  bitmaps?: Bitmap[];
  snapshot?: { hash: string };
}

/** A revision of one of the project's models. In a Scene, the newest. */
export interface ModelInfo {
  revision: number;
  name: string;
  /** The SHA-256 of the IFC text, which a mesh file must name as its source. */
  hash: string;
  wanted: boolean;
  /** Set if the model has earlier revisions. */
  history?: ModelHistory;
}

export interface ModelHistory {
  model: number;
  /** From revision number 1 on. */
  revisions: { revision: number; hash: string }[];
  /** The numbers of the revision that the topic was raised against, and of the one before its check. */
  raised?: number;
  before?: number;
  flagged: boolean;
}

/** What a panel needs to know of its project and topic. */
export interface Scene {
  models: ModelInfo[];
  /** Files that the topic names and the project lacks. */
  absent: string[] | null;
  viewpoints: Viewpoint[] | null;
  can_edit: boolean;
  can_comment: boolean;
  types: string[] | null;
  priorities: string[] | null;
  assignees: string[] | null;
}

export interface Pin {
  number: number;
  title: string;
  status: string;
  /** The kind of status, which picks the pin's colour and shape. */
  category: string;
  camera?: Camera;
  elements?: Component[];
  clipping_planes?: ClippingPlane[];
}

export interface Pins {
  pins: Pin[];
  more: boolean;
}

/** A view to store, as a comment on the open topic or as a new topic. */
export interface Capture {
  comment: boolean;
  title: string;
  text: string;
  type: string;
  priority: string;
  assigned_to: string;
  revisions: number[];
  viewpoint: Viewpoint;
  /** A PNG, in base64. */
  snapshot: string;
}

export interface Captured {
  number: number;
  viewpoint: string;
}
