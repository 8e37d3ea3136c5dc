/** Has `action` called as the process exits, unless the function that this gives is called first. */
export function atExit(action: () => void): () => void {
  process.once("exit", action);
  return () => void process.off("exit", action);
}
