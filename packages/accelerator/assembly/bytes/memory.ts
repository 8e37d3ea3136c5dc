// Nothing is allocated. A call gets its inputs in the workspace, and the address from which the rest is free.

/** Reads and writes go sixteen bytes at a time, and SHA-1 pads in place, so each may overrun by this much. */
export const SLACK: usize = 128;

export function workspaceStart(): usize {
  return aligned(__heap_base + SLACK);
}

export function workspaceEnd(): usize {
  return ((memory.size() as usize) << 16) - SLACK;
}

export function aligned(address: usize): usize {
  return (address + 15) & ~15;
}

/** Gives up on the call unless the condition holds. JavaScript then does the work, and explains any damage. */
export function need(condition: bool): void {
  if (!condition) unreachable();
}

export function needRoom(address: usize, length: usize): void {
  need(address <= workspaceEnd() && length <= workspaceEnd() - address);
}

export function numberAt(table: usize, index: i32): i32 {
  return load<i32>(table + ((index as usize) << 2));
}

export function setNumber(table: usize, index: i32, value: i32): void {
  store<i32>(table + ((index as usize) << 2), value);
}

export function bigEndianAt(address: usize): u32 {
  const word = load<u32>(address);
  return rotl<u32>(word & 0xff00ff00, 8) | rotr<u32>(word & 0x00ff00ff, 8);
}

/** Copies forwards and may overrun. The source must not start within the sixteen bytes before the target. */
export function copyLoosely(target: usize, source: usize, length: usize): void {
  for (let done: usize = 0; done < length; done += 16) v128.store(target + done, v128.load(source + done));
}

/** Appends bytes that start `distance` back, and that may run into those being written. */
export function repeatEarlier(target: usize, distance: usize, length: usize): void {
  if (distance >= 16) copyLoosely(target, target - distance, length);
  else for (let at = target; at < target + length; at++) store<u8>(at, load<u8>(at - distance));
}

export function areEqual(left: usize, right: usize, length: usize): bool {
  for (let done: usize = 0; done < length; done += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(left + done), v128.load(right + done)));
    if (differing !== 0) return done + (ctz(differing) as usize) >= length;
  }
  return true;
}
