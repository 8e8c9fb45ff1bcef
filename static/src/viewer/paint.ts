// The two loops that run over a whole model at each change of look. They are functions of their
// own because the browser compiles a small function once, and a loop in a large one at each call.

import type { Batch } from "./batch";
import { flags } from "./shaders";
import { type Look, uncoloured } from "./visibility";

/** Writes eight bytes for each element, as the shaders read them: its colour, then its flags. */
export function writeStates(states: Uint8Array, { visible, selected, colour }: Look, ghosting: boolean): void {
  const ghost = ghosting ? flags.ghost : 0;
  for (let i = 0, at = 0; i < visible.length; i++, at += 8) {
    const paint = colour[i];
    const tint = paint === uncoloured ? (1 - selected[i]) * ghost : flags.coloured;
    states[at + 4] = visible[i] * flags.visible + selected[i] * flags.selected + tint;
    if (paint === uncoloured) continue;
    states[at] = paint >>> 16;
    states[at + 1] = paint >>> 8;
    states[at + 2] = paint;
    states[at + 3] = paint >>> 24;
  }
}

/** A run of a batch's pieces, or none if `first` is negative. */
export interface Span {
  first: number;
  last: number;
}

type Spans = Record<"faces" | "translucent" | "edges" | "hiddenEdges", Span>;

/** Finds the first and the last piece that each pass draws. */
export function spansOf({ elements, translucentFrom }: Batch, look: Look, ghosting: boolean): Spans {
  const { visible, selected, colour } = look;
  const none = (): Span => ({ first: -1, last: -1 });
  const spans = { faces: none(), translucent: none(), edges: none(), hiddenEdges: none() };
  for (let piece = 0; piece < elements.length; piece++) {
    const element = elements[piece];
    if (!visible[element]) continue;
    const faded = piece >= translucentFrom || (ghosting && !selected[element]);
    const opaque = colour[element] === uncoloured ? !faded : colour[element] >>> 24 === 255;
    include(opaque ? spans.faces : spans.translucent, piece);
    include(spans.edges, piece);
    if (selected[element]) include(spans.hiddenEdges, piece);
  }
  return spans;
}

function include(span: Span, piece: number): void {
  if (span.first < 0) span.first = piece;
  span.last = piece;
}
