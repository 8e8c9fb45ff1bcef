// Sends a form[data-upload] with a progress bar, as soon as files are chosen or dropped on the page.

function uploadForm(): HTMLFormElement | null {
  return document.querySelector<HTMLFormElement>("form[data-upload]");
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

function refusal(request: XMLHttpRequest): string {
  try {
    const { message } = JSON.parse(request.responseText) as { message?: string };
    if (message) return message;
  } catch {
    // A proxy in front of the hub answers in HTML.
  }
  return `The upload was refused with status ${request.status}. If the files are large, send fewer at a time.`;
}

function upload(form: HTMLFormElement): void {
  const status = form.querySelector<HTMLElement>(".upload-status");
  const bar = status?.querySelector("progress");
  const text = status?.querySelector("span");
  const cancel = status?.querySelector("button");
  const error = form.querySelector<HTMLElement>(".upload-error");
  if (!status || !bar || !text || !cancel || !error || form.ariaBusy === "true") return;

  const end = (problem: string): void => {
    form.ariaBusy = "false";
    status.hidden = true;
    error.textContent = problem;
    error.hidden = problem === "";
    form.reset(); // so that the same files can be chosen again
  };
  const data = new FormData(form);
  let size = 0;
  data.forEach((value: FormDataEntryValue): void => {
    if (value instanceof File) size += value.size;
  });
  const most = Number(form.dataset.maxBytes ?? Number.POSITIVE_INFINITY);
  if (size > most) {
    end(`These files have ${megabytes(size)}, and one upload may have ${megabytes(most)}. Send fewer at a time.`);
    return;
  }

  form.ariaBusy = "true";
  status.hidden = false;
  error.hidden = true;
  bar.value = 0;
  text.textContent = `Uploading ${megabytes(size)}…`;
  const request = new XMLHttpRequest();
  cancel.onclick = (): void => request.abort();
  request.upload.onprogress = (event: ProgressEvent): void => {
    bar.value = event.loaded / Math.max(1, event.total);
    text.textContent = `Uploading: ${megabytes(Math.min(size, event.loaded))} of ${megabytes(size)}`;
  };
  request.upload.onload = (): void => {
    bar.removeAttribute("value");
    text.textContent = "Reading the files…";
  };
  request.onabort = (): void => end("");
  request.onerror = (): void =>
    end("The upload broke off. Check the connection, and that you chose files and not a folder.");
  request.onload = (): void => {
    if (request.status >= 400) {
      end(refusal(request));
      return;
    }
    addEventListener("pagehide", (): void => end(""), { once: true }); // Back may restore the page as it is
    location.assign(request.getResponseHeader("HX-Redirect") ?? location.href);
  };
  request.open("POST", form.action);
  request.setRequestHeader("HX-Request", "true");
  request.send(data);
}

function carriesFiles(event: DragEvent): boolean {
  return event.dataTransfer?.types.includes("Files") ?? false;
}

uploadForm()?.classList.add("at-once");

document.addEventListener("submit", (event: SubmitEvent): void => {
  if (!(event.target instanceof HTMLFormElement) || !event.target.matches("[data-upload]")) return;
  event.preventDefault();
  upload(event.target);
});

document.addEventListener("change", (event: Event): void => {
  const input = event.target;
  if (input instanceof HTMLInputElement && input.files?.length && input.form?.matches("[data-upload]"))
    upload(input.form);
});

document.addEventListener("dragover", (event: DragEvent): void => {
  const form = uploadForm();
  if (!form || !carriesFiles(event)) return;
  event.preventDefault();
  form.classList.add("dropping");
});

document.addEventListener("dragleave", (event: DragEvent): void => {
  if (!event.relatedTarget) uploadForm()?.classList.remove("dropping");
});

document.addEventListener("drop", (event: DragEvent): void => {
  const form = uploadForm();
  const input = form?.querySelector<HTMLInputElement>('input[type="file"]');
  if (!form || !input || !event.dataTransfer || !carriesFiles(event)) return;
  event.preventDefault();
  form.classList.remove("dropping");
  input.files = event.dataTransfer.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
});

export {};
