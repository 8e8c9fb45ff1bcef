import { refresh } from "./refresh";

// The hub writes times in the zone that this cookie names.
const cookie = `bcfhub_zone=${Intl.DateTimeFormat().resolvedOptions().timeZone}`;
if (!document.cookie.split("; ").includes(cookie)) {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `${cookie}; path=/; max-age=31536000; samesite=lax`;
  if (document.querySelector("[data-refresh]")) void refresh();
}
