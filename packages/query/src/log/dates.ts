import { formatDate, type HgDate } from "@amalgam/base/dates";
import { MONTHS, WEEKDAYS } from "@amalgam/base/dates/strftime";

function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}

/** Does what `formatDate` does by default, without reading a format for each of many changesets. */
export function logDateFormatter(): (date: HgDate) => string {
  const [weekdays, months] = [WEEKDAYS, MONTHS].map((names) => names.map((name) => name.slice(0, 3)));
  const clock = new Date(0);
  let zone = { offset: 0, text: "+0000" };
  return (date) => {
    const seconds = Math.floor(date.time - date.offset);
    if (seconds < 0 || seconds >= 2 ** 31) return formatDate(date);
    if (date.offset !== zone.offset) zone = { offset: date.offset, text: formatDate(date, "%1%2") };
    clock.setTime(seconds * 1000);
    const day = `${weekdays[clock.getUTCDay()]} ${months[clock.getUTCMonth()]} ${twoDigits(clock.getUTCDate())}`;
    const hours = twoDigits(Math.floor(seconds / 3600) % 24);
    const minutes = twoDigits(Math.floor(seconds / 60) % 60);
    return `${day} ${hours}:${minutes}:${twoDigits(seconds % 60)} ${clock.getUTCFullYear()} ${zone.text}`;
  };
}
