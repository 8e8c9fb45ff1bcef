// The Copy buttons beside addresses, keys and commands.
document.addEventListener("click", async (event: MouseEvent): Promise<void> => {
  const button = event.target instanceof Element ? event.target.closest("[data-copy-beside]") : null;
  const value = button?.previousElementSibling;
  const label = button?.firstElementChild;
  if (!label || !value) return;
  getSelection()?.selectAllChildren(value);
  try {
    await navigator.clipboard.writeText(value.textContent ?? "");
  } catch {
    // A hub on plain HTTP has no clipboard API. If this fails too, the text stays selected.
    if (!document.execCommand("copy")) return;
  }
  label.textContent = "Copied";
  setTimeout((): void => {
    label.textContent = "Copy";
  }, 1500);
});
