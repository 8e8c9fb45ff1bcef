// A real bcfhub process for tests, on a free loopback port, with a data folder of its own.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const binary = resolve("bin/bcfhub");

export interface User {
  email: string;
  password: string;
}

export interface HubOptions {
  /** More flags for `bcfhub serve`. */
  args?: string[];
  env?: Record<string, string>;
}

export class Hub {
  /** Like http://127.0.0.1:41234. */
  url = "";
  /** The link that creates the first admin, if the hub started without one. */
  setupURL = "";
  /** What the server has written to stderr. */
  log = "";
  readonly data: string = mkdtempSync(join(tmpdir(), "bcfhub-browser-"));
  private server?: ChildProcess;

  constructor(private readonly options: HubOptions = {}) {}

  /** Starts the server. After stop(), it comes back at the same address with the same data. */
  async start(): Promise<void> {
    if (!existsSync(binary)) throw new Error(`${binary} is missing: run make build`);
    const listen = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const server = spawn(binary, ["serve", "--listen", listen, ...(this.options.args ?? [])], { env: this.env() });
    this.server = server;
    process.once("exit", () => server.kill());
    server.stderr.on("data", (chunk: Buffer) => {
      this.log += chunk;
    });
    const [greeting] = await Promise.race([once(server.stdout, "data"), once(server, "close")]);
    const links = String(greeting).match(/http\S+/g);
    if (!links) throw new Error(`bcfhub did not start:\n${this.log}`);
    this.url = links[0];
    this.setupURL = links[1] ?? "";
  }

  async stop(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
    const server = this.server;
    if (!server || server.exitCode !== null || server.signalCode !== null) return;
    server.kill(signal);
    await once(server, "close");
  }

  async remove(): Promise<void> {
    await this.stop();
    rmSync(this.data, { recursive: true, force: true });
  }

  /** Runs a command on this hub's data and returns its trimmed stdout. Throws if it fails. */
  async cli(args: string[], stdin = ""): Promise<string> {
    const child = spawn(binary, args, { env: this.env() });
    // A command that takes no input may be gone before this is written.
    child.stdin.on("error", () => {}).end(stdin);
    const [stdout, stderr, [code]] = await Promise.all([
      child.stdout.toArray(),
      child.stderr.toArray(),
      once(child, "close"),
    ]);
    if (code !== 0) throw new Error(`bcfhub ${args.join(" ")}: ${Buffer.concat(stderr)}`);
    return Buffer.concat(stdout).toString().trim();
  }

  async addUser(email: string, options: { name?: string; admin?: boolean } = {}): Promise<User> {
    const user = { email, password: "a password for tests" };
    const flags = [...(options.name ? ["--name", options.name] : []), ...(options.admin ? ["--admin"] : [])];
    await this.cli(["user", "create", email, ...flags, "--password-stdin"], user.password);
    return user;
  }

  /** Calls the API with a key from `bcfhub key create`, and returns its JSON. Throws unless it succeeds. */
  async api<T = unknown>(key: string, method: string, path: string, body?: unknown): Promise<T> {
    const response = await fetch(this.url + path, {
      method,
      headers: { Authorization: `Bearer ${key}`, "Content-Type": "application/json" },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
    return JSON.parse(text || "null");
  }

  /** Leaves out the developer's own settings, which could point a test at real data. */
  private env(): NodeJS.ProcessEnv {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(BCFHUB_|DATABASE_URL$)/.test(name));
    const postgres = process.env.BCFHUB_POSTGRES_BIN;
    return {
      ...Object.fromEntries(inherited),
      BCFHUB_POSTGRES_BIN: postgres,
      BCFHUB_DATA: this.data,
      ...this.options.env,
    };
  }
}
