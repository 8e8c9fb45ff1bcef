/** Prints what work returns, with the milliseconds that it took. */
export async function printTimed(work, summarise) {
  const [start, before] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const [wall, { user, system }] = [performance.now() - start, process.cpuUsage(before)];
  const report = JSON.stringify({ wall, cpu: (user + system) / 1000, ...summarise(result) });
  // A library may have left a timer running.
  process.stdout.write(report, () => process.exit(0));
}
