export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first few names, and how many more there are. */
export function listed(names: readonly string[], total = names.length): string {
  const shown = names.slice(0, total > 4 ? 3 : 4);
  return shown.join(", ") + (total > shown.length ? ` and ${total - shown.length} more` : "");
}

/** One of the command's messages, which begin in lower case and have no full stop. */
export function sentence(message: string): string {
  return message.charAt(0).toUpperCase() + message.slice(1) + (/[.!?]$/.test(message) ? "" : ".");
}

export function short(id: string): string {
  return id.slice(0, 12);
}
