import { button, setPressed } from "./dom";

/**
 * Lets the viewer fill the screen. It is the document that goes full screen, with the viewer on
 * top: an element would drop out when the page turns to the next topic, and iPhones allow none.
 */
export class FullScreen {
  readonly opener = button("Full screen", "expand", () => this.set(!this.on));
  private on = false;

  constructor(private readonly root: HTMLElement) {
    setPressed(this.opener, false);
    document.addEventListener("fullscreenchange", () => {
      if (!document.fullscreenElement) this.set(false);
      else this.raise();
    });
  }

  set(on: boolean): void {
    if (on === this.on) return;
    this.on = on;
    setPressed(this.opener, on);
    this.root.classList.toggle("vw-full", on);
    this.raise();
    // Where the browser refuses, the viewer still fills the window.
    if (on) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) void document.exitFullscreen();
  }

  /** Puts the viewer above all else, as is needed again after it has moved in the page. */
  raise(): void {
    const focused = document.activeElement;
    this.root.removeAttribute("popover");
    if (this.on && this.root.isConnected && this.root.showPopover) {
      this.root.popover = "manual";
      this.root.showPopover();
    }
    if (focused instanceof HTMLElement && this.root.contains(focused)) focused.focus();
  }
}
