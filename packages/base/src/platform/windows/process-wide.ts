// The two variables that hold for the whole process, whatever environment a command is given.

/** One of Windows' own programs. A search could find a namesake among the working copy's files. */
export function systemProgram(name: string): string {
  return `${process.env.SystemRoot ?? "C:\\Windows"}\\System32\\${name}`;
}

/** The code page that the user has put in place of the system's. */
export function chosenPage(): number | undefined {
  return Number(process.env.HGCODEPAGE) || undefined;
}
