// The command palette offers what the page offers: its fields, its marked controls and its navigation.
import { inTurn, topicsPath, undo } from "./edits";
import { showHelp } from "./help";
import { type Entry, pick } from "./picker";
import { fields, open, pickField } from "./triage";

interface Hit {
  number: number;
  title: string;
  status: string;
  url: string;
}

export const fieldKeys: Record<string, string> = {
  assigned_to: "a",
  state: "s",
  priority: "p",
  labels: "l",
  due_date: "d",
  topic_type: "t",
};

/** Works a control as a click would, and takes the focus to a menu that this opens. */
export function activate(control: HTMLElement): void {
  if (control.matches("summary")) control.focus();
  control.click();
}

function commands(): Entry[] {
  const controls = (selector: string, label: (control: HTMLElement) => string): Entry[] =>
    [...document.querySelectorAll<HTMLElement>(selector)].map((control) => ({
      label: label(control),
      key: control.dataset.key,
      run: (): void => activate(control),
    }));
  return [
    ...fields().map(({ field, label }) => ({
      label: `Set ${label.toLowerCase()}…`,
      key: fieldKeys[field],
      run: (): void => void pickField(field),
    })),
    ...controls("#main [data-command]", (control) => control.dataset.command ?? ""),
    ...controls(".top .tabs a, .top a.menu-item", (link) => `Go to ${link.textContent?.trim()}`),
    ...controls(".top [data-command]", (control) => control.dataset.command ?? ""),
    ...controls(".top .brand", () => "Go to all projects"),
    ...(fields().length > 0 ? [{ label: "Undo", key: "z", run: (): void => inTurn(undo) }] : []),
    { label: "Keyboard shortcuts", key: "?", run: showHelp },
  ];
}

async function findTopics(text: string, signal: AbortSignal): Promise<Entry[]> {
  const response = await fetch(`${topicsPath()}/find?q=${encodeURIComponent(text)}`, { signal });
  const hits = response.ok ? ((await response.json()) as Hit[]) : [];
  return hits.map(({ number, title, status, url }) => ({
    label: `#${number} ${title}`,
    hint: status,
    run: (): void => {
      const params = new URLSearchParams(location.search);
      for (const name of ["viewpoint", "page", "show", "compare"]) params.delete(name);
      if (document.getElementById("topic-pane")) inTurn(() => open(`${url}?${params}`.replace(/\?$/, "")));
      else location.assign(url);
    },
  }));
}

export function showPalette(): void {
  if (!topicsPath()) {
    const projects = [...document.querySelectorAll<HTMLElement>("a.project-card")].map((card) => ({
      label: `Open ${card.querySelector("h2")?.textContent}`,
      run: (): void => card.click(),
    }));
    pick({ title: "Type a command", entries: [...projects, ...commands()] });
    return;
  }
  pick({
    title: "Type a command, or find a topic",
    entries: commands(),
    find: findTopics,
    typed: (text) => [
      {
        label: `List all topics with “${text}”`,
        run: (): void => location.assign(`${topicsPath()}?q=${encodeURIComponent(text)}`),
      },
    ],
  });
}
