// Gathers the files of a comment: chosen, pasted or dropped.
import { make } from "../dom";
import { toast } from "./toast";

const gathered = new WeakMap<HTMLFormElement, File[]>();

function composerOf(event: Event): HTMLFormElement | null {
  return event.target instanceof Element ? event.target.closest<HTMLFormElement>("form.composer") : null;
}

function show(form: HTMLFormElement, files: File[]): void {
  gathered.set(form, files);
  const transfer = new DataTransfer();
  for (const file of files) transfer.items.add(file);
  (form.elements.namedItem("file") as HTMLInputElement).files = transfer.files;
  form.querySelector(".composer-files")?.replaceChildren(
    ...files.map((file) => {
      const remove = make(
        "button",
        { class: "button quiet small", type: "button", "aria-label": `Remove ${file.name}` },
        "×",
      );
      remove.addEventListener("click", () => {
        show(
          form,
          files.filter((other) => other !== file),
        );
        form.querySelector("textarea")?.focus();
      });
      return make("li", {}, preview(file), make("span", { class: "clipped" }, file.name), remove);
    }),
  );
}

function preview(file: File): Node | string {
  if (!/^image\/(png|jpeg|gif|webp)$/.test(file.type)) return "";
  const picture = make("img", { src: URL.createObjectURL(file), alt: "" });
  picture.addEventListener("load", () => URL.revokeObjectURL(picture.src));
  return picture;
}

function add(form: HTMLFormElement, more: FileList): void {
  const had = gathered.get(form) ?? [];
  const files = [...had, ...more];
  const [mostFiles, mostBytes] = [Number(form.dataset.maxFiles), Number(form.dataset.maxBytes)];
  const fits = files.length <= mostFiles && files.reduce((sum, file) => sum + file.size, 0) <= mostBytes;
  if (!fits) toast(`A comment takes up to ${mostFiles} files, of ${mostBytes / 1e6} MB together.`, "error");
  form.dataset.dirty = "";
  show(form, fits ? files : had);
}

document.addEventListener("change", (event) => {
  const [form, { files }] = [composerOf(event), event.target as HTMLInputElement];
  if (form && files) add(form, files);
});
document.addEventListener("paste", (event) => {
  const [form, data] = [composerOf(event), event.clipboardData];
  // Spreadsheets and word processors put a picture of the text beside the text.
  if (!form || !data?.files.length || (data.types.includes("text/html") && data.getData("text/plain"))) return;
  event.preventDefault();
  add(form, data.files);
});
document.addEventListener("dragover", (event) => {
  if (composerOf(event) && event.dataTransfer?.types.includes("Files")) event.preventDefault();
});
document.addEventListener("drop", (event) => {
  const form = composerOf(event);
  if (!form || !event.dataTransfer?.files.length) return;
  event.preventDefault();
  add(form, event.dataTransfer.files);
});
document.addEventListener("reset", (event) => {
  const form = composerOf(event);
  if (form) show(form, []);
});
