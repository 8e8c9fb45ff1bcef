import type { Model } from "./model";
import type { Session } from "./session";
import type { Look } from "./visibility";

function equal(a: Uint8Array | Float64Array, b: Uint8Array | Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Names the models that are turned on. */
export function chosenModels(session: Session): string[] {
  return (session.scene?.models ?? []).filter((info) => session.isChosen(info)).map((info) => info.name);
}

function choicesOf(session: Session): string {
  const { current, graphics, history } = session;
  return JSON.stringify([current?.guid, graphics?.viewer.ghosting, chosenModels(session), history.choice]);
}

/** A copy of which elements show and how. Comparing with it is far cheaper than listing them. */
export class Likeness {
  private readonly choices: string;
  private readonly models: readonly Model[];
  private readonly looks: Look[];

  constructor(private readonly session: Session) {
    this.choices = choicesOf(session);
    this.models = session.graphics?.viewer.models ?? [];
    this.looks = this.models.map(({ look }) => ({
      visible: look.visible.slice(),
      selected: look.selected.slice(),
      colour: look.colour.slice(),
    }));
  }

  holds(aspects: (keyof Look)[]): boolean {
    const models = this.session.graphics?.viewer.models ?? [];
    const same = (model: Model, i: number): boolean =>
      model === this.models[i] && aspects.every((aspect) => equal(model.look[aspect], this.looks[i][aspect]));
    return this.choices === choicesOf(this.session) && models.length === this.models.length && models.every(same);
  }
}
