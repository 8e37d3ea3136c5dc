const UNITS = [
  [2 ** 30, "GB"],
  [2 ** 20, "MB"],
  [2 ** 10, "KB"],
] as const;

/** A size for people to read, with three digits or so: `452 bytes`, `2.60 KB`, `102 MB`. */
export function formatByteCount(count: number): string {
  const unit = UNITS.find(([size]) => Math.abs(count) >= size);
  if (!unit) return `${count.toFixed(0)} bytes`;
  const value = count / unit[0];
  return `${value.toFixed(Math.abs(value) >= 100 ? 0 : Math.abs(value) >= 10 ? 1 : 2)} ${unit[1]}`;
}
