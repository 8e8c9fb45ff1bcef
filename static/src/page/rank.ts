function fold(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{Mn}/gu, "")
    .toLowerCase();
}

/** Keeps the entries that hold every word typed: first those that begin so, then those in which a word does. */
export function rank<Entry extends { label: string; hint?: string }>(entries: Entry[], typed: string): Entry[] {
  const words = fold(typed).split(/\s+/).filter(Boolean);
  if (words.length === 0) return entries;
  const phrase = words.join(" ");
  const score = ({ label, hint = "" }: Entry): number => {
    const [name, all] = [fold(label), fold(`${label} ${hint}`)];
    if (!words.every((word) => all.includes(word))) return 0;
    if (name === phrase) return 4;
    if (name.startsWith(phrase)) return 3;
    return all.split(/[^\p{L}\p{N}]+/u).some((word) => word.startsWith(words[0])) ? 2 : 1;
  };
  return entries
    .map((entry) => ({ entry, score: score(entry) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ entry }) => entry);
}
