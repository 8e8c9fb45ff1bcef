// The Copy buttons beside addresses, keys and commands.
document.addEventListener("click", async (event: MouseEvent): Promise<void> => {
  const button = event.target instanceof Element ? event.target.closest("[data-copy-beside]") : null;
  const value = button?.previousElementSibling;
  if (!button || !value) return;
  getSelection()?.selectAllChildren(value);
  try {
    await navigator.clipboard.writeText(value.textContent ?? "");
  } catch {
    // A hub on plain HTTP has no clipboard API. If this fails too, the text stays selected.
    if (!document.execCommand("copy")) return;
  }
  button.textContent = "Copied";
  setTimeout((): void => {
    button.textContent = "Copy";
  }, 1500);
});
