// On a narrow screen, a row of tabs scrolls sideways: this shows the current one.
for (const tab of document.querySelectorAll(":is(.tabs, .view-tabs) > [aria-current]")) {
  const row = tab.parentElement as HTMLElement;
  const [inner, outer] = [tab.getBoundingClientRect(), row.getBoundingClientRect()];
  if (inner.right > outer.right) row.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
}

export {};
