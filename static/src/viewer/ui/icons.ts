/** Outlines on a grid of 20. */
const paths = {
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4M7.5 7.5h5v5h-5z",
  cube: "M10 2.5l6.5 3.7v7.6L10 17.5l-6.5-3.7V6.2zM3.5 6.2L10 10l6.5-3.8M10 10v7.5",
  walk: "M11 2.2a1.4 1.4 0 1 0 .01 0M10.5 7.5l-1.2 4.7 2.7 2.3v3.3M9.3 12.2L7 17.8M6 10.5l1-2.3 3.5-.7 1.7 2.5 2.3.8",
  section: "M2 10h2M7 10h2M11 10h2M16 10h2M5 13v4h10v-4M5 7V3h10v4",
  measure: "M2.5 13.5l11-11 4 4-11 11zM5.5 10.5l1.5 1.5M8 8l2 2M10.5 5.5L12 7",
  ghost: "M7.5 7.5h10v10h-10zM2.5 5V2.5H5M10 2.5h2.5V5M5 12.5H2.5V10M12.5 10v2.5H10",
  tree: "M3 4h8M5 4v11h3M5 9.5h3M11 9.5h6M11 15h6",
  pin: "M10 17.5s5.5-4.8 5.5-9.3a5.5 5.5 0 0 0-11 0c0 4.5 5.5 9.3 5.5 9.3zM10 6.5a1.7 1.7 0 1 0 .01 0",
  expand: "M12 3h5v5M17 3l-5.5 5.5M8 17H3v-5M3 17l5.5-5.5",
  camera: "M2.5 6.5H6l1.3-2.5h5.4L14 6.5h3.5V16h-15zM10 8.2a2.7 2.7 0 1 0 .01 0",
  previous: "M12 5l-5 5 5 5",
  next: "M8 5l5 5-5 5",
  reset: "M4 4v4h4M4.3 8a6 6 0 1 1 .2 4.5",
  close: "M5.5 5.5l9 9M14.5 5.5l-9 9",
  hide: "M3 3l14 14M8 4.8c5-1.2 8.3 2.2 10 5.2a13 13 0 0 1-2.2 2.8M12.5 15C7.5 16.7 3.7 13 2 10a13 13 0 0 1 3.2-3.7",
  show: "M2 10c4-7.3 12-7.3 16 0-4 7.3-12 7.3-16 0zM10 7.7a2.3 2.3 0 1 0 .01 0",
  isolate: "M10 3.5a6.5 6.5 0 1 0 .01 0M10 8a2 2 0 1 0 .01 0",
  colour: "M10 2.5s5.3 5.5 5.3 9.7a5.3 5.3 0 0 1-10.6 0C4.7 8 10 2.5 10 2.5z",
  info: "M10 2.5a7.5 7.5 0 1 0 .01 0M10 9.2V14M10 6.2v.1",
  image: "M3 4h14v12H3zM3 13.5l4-4 4 4 2-2 4 4M13 7.3v.1",
  arrow: "M4 16L16 4M9 4h7v7",
  rectangle: "M3 5h14v10H3z",
  ellipse: "M10 4.5a7.5 5.5 0 1 0 .01 0",
  pen: "M3 14c3-9 6-11 6-7s-1 9 2 7 3-6 6-5",
  text: "M4.5 6V4h11v2M10 4v12M8 16h4",
  undo: "M7 4L3.5 7.5 7 11M3.5 7.5H12a4.2 4.2 0 0 1 0 8.5H8",
} as const;

export type Icon = keyof typeof paths;

export function icon(name: Icon): SVGElement {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.setAttribute("class", "vw-icon");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", paths[name]);
  return svg;
}
