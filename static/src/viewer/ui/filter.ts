import { make } from "./dom";

/** Makes the filter on the viewer's own page change the address in place, which keeps the camera. */
export function listenToPinFilter(onChange: () => void): void {
  const apply = (event: Event): void => {
    const form = event.target instanceof Element ? event.target.closest<HTMLFormElement>("[data-pin-filter]") : null;
    if (!form) return;
    event.preventDefault();
    // The viewer writes into the address too, so the form's hidden fields may be behind it.
    const url = new URL(location.href);
    const controls = form.querySelectorAll<HTMLInputElement>("input:not([type=hidden])");
    for (const { name } of controls) url.searchParams.delete(name);
    for (const { name, value, type, checked } of controls) {
      if (type === "checkbox" ? checked : value) url.searchParams.append(name, value);
    }
    history.replaceState(history.state, "", url);
    for (const facet of form.querySelectorAll("details")) {
      const chosen = facet.querySelectorAll(":checked").length;
      const summary = facet.querySelector("summary");
      summary?.querySelector(".facet-count")?.remove();
      summary?.classList.toggle("chosen", chosen > 0);
      if (chosen > 0) summary?.lastElementChild?.before(make("span", { class: "facet-count" }, String(chosen)));
    }
    onChange();
  };
  document.addEventListener("input", apply);
  document.addEventListener("submit", apply);
}
