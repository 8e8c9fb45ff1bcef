// Fetches the viewer, which is large, once a page has a panel for it. From then on it finds panels itself.

function loadViewer(): void {
  const script = document.querySelector<HTMLElement>("[data-viewer]")?.dataset.viewer;
  if (script) void import(script);
}

document.addEventListener("htmx:load", loadViewer);
loadViewer();

export {};
