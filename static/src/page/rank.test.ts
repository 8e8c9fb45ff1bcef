import assert from "node:assert/strict";
import { test } from "node:test";
import { rank } from "./rank";

test("the entry that one means comes first", () => {
  const entries = ["Unresolved", "Not resolved", "Resolved by design", "Résolu", "Resolved"].map((label) => ({
    label,
  }));
  const labels = (typed: string): string[] => rank(entries, typed).map(({ label }) => label);
  assert.deepEqual(labels("RESOLVED"), ["Resolved", "Resolved by design", "Not resolved", "Unresolved"]);
  assert.deepEqual(labels("resolu"), ["Résolu"]);
  assert.deepEqual(labels("design res"), ["Resolved by design"]);
  assert.equal(labels(" ").length, entries.length);
});
