// A browser may refuse storage, or have no room left. The page then works without a memory.

export function recall(key: string): string | null {
  try {
    return localStorage.getItem(`bcfhub ${key}`);
  } catch {
    return null;
  }
}

/** Stores a value, or with null forgets it. */
export function remember(key: string, value: string | null): void {
  try {
    if (value === null) localStorage.removeItem(`bcfhub ${key}`);
    else localStorage.setItem(`bcfhub ${key}`, value);
  } catch {
    // See above.
  }
}

export function forgetAll(prefix: string): void {
  try {
    for (const key of Object.keys(localStorage)) if (key.startsWith(`bcfhub ${prefix}`)) localStorage.removeItem(key);
  } catch {
    // See above.
  }
}

/** Like recall, for what holds in this tab alone. */
export function recallInTab(key: string): string | null {
  try {
    return sessionStorage.getItem(`bcfhub ${key}`);
  } catch {
    return null;
  }
}

export function rememberInTab(key: string, value: string | null): void {
  try {
    if (value === null) sessionStorage.removeItem(`bcfhub ${key}`);
    else sessionStorage.setItem(`bcfhub ${key}`, value);
  } catch {
    // See above.
  }
}
