// A tab's part in a meeting: it follows the presenter from topic to topic, or leads. It stays in the
// meeting over links and reloads, until the reader leaves. The viewer's part is in viewer/mirror.ts.
import type { Cue, StageView } from "../viewer/stage_wire";
import { inTurn, topicsPath } from "./edits";
import { be, hear, say } from "./live";
import { meetingsPath, type Running, showStanding } from "./meeting_bar";
import { type Crowd, me, openTopic } from "./presence";
import { refresh } from "./refresh";
import { recallInTab, rememberInTab } from "./storage";
import { toast } from "./toast";
import { open } from "./triage";

/** A meeting as the socket tells of it. A topic that the reader may not see is 0, like none. */
interface Stage {
  meeting: number;
  presenter: string;
  topic: number;
  viewed: boolean;
  ended: boolean;
}

/** Somewhat under domain.MaxLook. */
const LONGEST_LOOK = 2_000_000;
const RETRY_MS = 2000;
const memory = `meeting ${me} ${meetingsPath}`;

const bar = (): HTMLElement | null => document.getElementById("meeting-bar");

let meeting = Number(bar()?.dataset.meeting ?? recallInTab(memory) ?? 0);
/** Set once the reader has gone their own way. A presenter who has is leading; one who has not follows their other tab or tool. */
let own = !bar();
let asking = false;
let topic = openTopic();
let stage: Stage | undefined;
let view: StageView = { topic: 0 };
let running: Running[] = [];
let attendees: Crowd | undefined;
/** The topic that is being opened to follow the presenter. */
let steering = 0;
/** Whether the hub has yet to tell of the topic to which this tab turned. */
let unconfirmed = true;
let reconnected = true;
/** Counts the times that the viewer had to send its whole view. */
let take = 0;

const presenting = (): boolean => stage?.presenter === me;
const leading = (): boolean => presenting() && own;

/** Nobody is taken to another topic in the middle of a sentence. */
function occupied(): boolean {
  return document.querySelector("#main form[data-dirty]:focus-within, dialog[open]") !== null;
}

function lead(): void {
  own = true;
  unconfirmed = stage?.topic !== topic || unconfirmed;
  take++;
  say({ turn: topic });
}

function follow(to: number): void {
  const url = `${topicsPath()}/${to}?meeting=${meeting}`;
  steering = to;
  if (!topic) {
    location.assign(url);
    return;
  }
  inTurn(async () => {
    await open(url);
    if (topic !== to) await new Promise((resume) => setTimeout(resume, RETRY_MS));
    steering = 0;
    update();
  });
}

function update(): void {
  // Where nobody has sent a view, as after a tool's turn, there is none for a presenter's tab to follow.
  own ||= presenting() && topic !== 0 && stage?.topic === topic && !stage.viewed;
  const astray = own && !presenting();
  const behind = !own && stage !== undefined && stage.topic !== 0 && stage.topic !== topic;
  if (behind && stage && !steering && !occupied()) follow(stage.topic);
  be({ meeting, astray: meeting !== 0 && astray, asking });
  const { presenter = "", topic: shown = 0 } = stage ?? {};
  showStanding({
    meeting,
    running,
    presenter,
    topic: shown,
    astray: astray || (behind && !steering),
    asking,
    attendees,
  });
  cue();
}

function cue(): void {
  const role = leading() ? "lead" : !stage?.topic ? "none" : own ? "astray" : "follow";
  const detail: Cue = { ...(leading() ? { topic } : view), role, take };
  document.dispatchEvent(new CustomEvent("hub:cue", { detail }));
}

function leave(): void {
  rememberInTab(memory, null);
  [meeting, stage, attendees, asking] = [0, undefined, undefined, false];
  update();
}

function end(): void {
  const minutes = `${meetingsPath}/${meeting}`;
  const taken = bar() !== null && (!own || presenting()) && !occupied();
  leave();
  if (taken) location.assign(minutes);
  else if (bar()) toast("The meeting has ended.", "info");
}

/** Decides whether a presenter's tab leads, and makes good what the hub lacks. */
function present(before: Stage | undefined, now: Stage): void {
  if (before && before.presenter !== me) {
    toast("You are presenting now. The others see what you see.", "info");
    asking = false;
    // Of several tabs, the one in sight leads.
    own = !document.hidden;
    if (own) lead();
  } else if (now.topic === topic) {
    unconfirmed = false;
    if (!now.viewed || reconnected) take++;
  } else if (own && !unconfirmed) {
    own = !topic;
  } else if ((own && reconnected) || (!own && !now.topic && !before)) {
    lead();
  }
}

hear("stage", (now: Stage): void => {
  if (now.meeting === meeting && now.ended) end();
  if (now.meeting !== meeting) return;
  const before = stage;
  stage = now;
  if (view.topic !== now.topic || !now.viewed) view = { topic: now.topic };
  if (presenting()) present(before, now);
  else if (before?.presenter === me) own = false;
  reconnected = false;
  if (bar() && bar()?.dataset.presenter !== now.presenter) void refresh();
  update();
});

hear("view", (part: StageView): void => {
  if (part.topic !== view.topic) return;
  view = { ...view, ...part };
  cue();
});

hear("meetings", (news: Running[]): void => {
  running = news;
  update();
});

hear("attendees", (news: Crowd): void => {
  attendees = news.of === meeting ? news : undefined;
  update();
});

hear("refused", (message: string): void => void toast(message, "error"));

/** A link that knows nothing of the meeting leads to a topic without its bar. */
function bringBar(): void {
  if (!meeting || !topic || bar()) return;
  const url = new URL(location.href);
  url.searchParams.set("meeting", String(meeting));
  history.replaceState(history.state, "", url);
  void refresh();
}

function goOwnWay(): void {
  if (presenting()) lead();
  own = true;
}

document.addEventListener("htmx:afterSwap", () => {
  if (topic !== openTopic()) {
    topic = openTopic();
    unconfirmed = true;
    if (topic !== steering) goOwnWay();
    bringBar();
  }
  update();
});

document.addEventListener("hub:strayed", () => {
  goOwnWay();
  update();
});

document.addEventListener("hub:view", (event) => {
  const { detail } = event as CustomEvent<StageView>;
  if (!leading() || detail.topic !== topic) return;
  if (detail.look && JSON.stringify(detail.look).length > LONGEST_LOOK) {
    toast("Too many single elements are hidden or coloured to share. The others get your camera and models.", "info");
    const { viewpoint, models, revisions } = detail.look;
    detail.look = { viewpoint, models, revisions };
  }
  say({ view: detail });
});

document.addEventListener("hub:connected", () => {
  reconnected = true;
});

document.addEventListener("click", (event) => {
  const act = (event.target as Element).closest<HTMLElement>("[data-meeting-act]")?.dataset.meetingAct;
  if (act === "leave") leave();
  else if (act === "ask") asking = !asking;
  else if (act === "back") own = false;
  if (act) update();
});

// The keys are the page's again once a decision is recorded.
document.addEventListener("hub:saved", (event) => {
  if ((event.target as Element).closest("#decision")) (document.activeElement as HTMLElement | null)?.blur();
});

if (meetingsPath) {
  for (const type of ["hub:morphed", "hub:cue-wanted"]) document.addEventListener(type, update);
  // These end what kept a follower back, once the focus has moved.
  for (const type of ["focusout", "close"]) document.addEventListener(type, () => stage && setTimeout(update), true);
  rememberInTab(memory, meeting ? String(meeting) : null);
  bringBar();
  update();
}
