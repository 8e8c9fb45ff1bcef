// Bundles the browser sources into static/dist, which the Go binary embeds.
import { copyFileSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = fileURLToPath(new URL(".", import.meta.url));
const dist = join(here, "dist");

/** The sources in a folder that have the ending, in name order. */
function sources(folder, ending) {
  return readdirSync(join(here, folder))
    .filter((name) => name.endsWith(ending) && !/\.(test|d)\.ts$/.test(name))
    .sort()
    .map((name) => `./${folder}/${name}`);
}

function bundle(output, options) {
  return build({
    absWorkingDir: here,
    outfile: join(dist, output),
    bundle: true,
    minify: true,
    target: ["chrome111", "firefox115", "safari16.4"],
    external: ["/static/*"],
    logLevel: "warning",
    ...options,
  });
}

function joined(keyword, files, loader) {
  return { contents: files.map((file) => `${keyword} ${JSON.stringify(file)};`).join("\n"), resolveDir: here, loader };
}

for (const name of readdirSync(dist)) {
  if (name !== ".gitkeep") rmSync(join(dist, name), { recursive: true });
}

const builds = [
  bundle("app.css", { stdin: joined("@import", sources("css", ".css"), "css") }),
  bundle("page.js", {
    stdin: joined("import", ["htmx.org", ...sources("src/page", ".ts")], "js"),
    format: "iife",
    // htmx holds an eval for features that the pages switch off.
    logOverride: { "direct-eval": "silent" },
  }),
  ...sources("src/viewer", ".worker.ts").map((worker) =>
    bundle(`${basename(worker, ".ts")}.js`, { entryPoints: [worker], format: "esm" }),
  ),
  bundle("viewer.js", { entryPoints: ["./src/viewer/main.ts"], format: "esm" }),
];
copyFileSync(createRequire(import.meta.url).resolve("web-ifc/web-ifc.wasm"), join(dist, "web-ifc.wasm"));

// esbuild has printed the errors already.
if ((await Promise.allSettled(builds)).some((result) => result.status === "rejected")) process.exit(1);
