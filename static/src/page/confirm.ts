// data-confirm on a form is the question to ask before a step that cannot be undone.
document.addEventListener(
  "submit",
  (event: SubmitEvent): void => {
    const question = (event.target as HTMLFormElement).dataset.confirm;
    if (!question || confirm(question)) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
