// A webhook's log follows the deliveries that are under way. They are no events, so no socket tells of them.
import { refresh } from "./refresh";

const POLL_MS = 2000;

if (document.getElementById("deliveries")) {
  setInterval((): void => {
    if (document.querySelector("#deliveries[data-awaiting]")) void refresh();
  }, POLL_MS);
}
