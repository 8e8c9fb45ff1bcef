// Runs TypeScript tests under node:test:  npm test -- [FILE...] [--test-name-pattern=TEXT]
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));
const options = process.argv.slice(2).filter((arg) => arg.startsWith("-"));
let files = process.argv.slice(2).filter((arg) => !arg.startsWith("-"));
if (files.length === 0) {
  files = readdirSync(join(root, "static"), { recursive: true })
    .filter((name) => name.endsWith(".test.ts"))
    .sort()
    .map((name) => join(root, "static", name));
}
files = files.map((file) => relative(root, resolve(file)));

// Inside node_modules, so that the compiled tests find the packages.
const cache = join(root, "node_modules", ".cache");
mkdirSync(cache, { recursive: true });
const outdir = mkdtempSync(join(cache, "tests-"));
try {
  await build({
    absWorkingDir: root,
    entryPoints: files,
    outdir,
    outbase: ".",
    outExtension: { ".js": ".mjs" },
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    sourcemap: "inline",
  });
  const compiled = files.map((file) => join(outdir, file.replace(/\.ts$/, ".mjs")));
  // No more than two files at a time: WebGL in software takes every core.
  const args = ["--enable-source-maps", "--test", "--test-concurrency=2", "--test-reporter=spec"];
  // node:test has no deadline of its own, and not every call of the browser has one.
  args.push("--test-timeout=600000", ...options);
  process.exitCode = spawnSync(process.execPath, [...args, ...compiled], { cwd: root, stdio: "inherit" }).status ?? 1;
} finally {
  rmSync(outdir, { recursive: true });
}
