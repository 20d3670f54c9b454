// Dates and times of day, as ISO 8601 text and as the numbers or bytes of a layout.
"use strict";

/** For the layouts that are one number of hours and minutes: what an hour counts in it. */
const PER_HOUR = { minutes: 60, hhmm: 100 };

const isOneNumber = (type) => type.layout === "unix" || type.layout in PER_HOUR;
const padded = (number, digits = 2) => String(number).padStart(digits, "0");

function momentExists(type, { YYYY, MM, DD, hh, mm, ss }) {
  const isLeap = YYYY % 4 === 0 && (YYYY % 100 !== 0 || YYYY % 400 === 0);
  const days = [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][MM - 1];
  const isDate = YYYY <= 9999 && DD >= 1 && DD <= days;
  const isTime = hh < 24 && mm < 60 && ss < 60;
  if (type.name === "time") return isTime || (hh === 24 && !mm && !ss);
  return isDate && isTime;
}

function momentText(type, { YYYY, MM, DD, hh, mm, ss }) {
  const date = `${padded(YYYY, 4)}-${padded(MM)}-${padded(DD)}`;
  const hasSeconds = type.name === "datetime" || type.layout.includes("ss") || ss;
  const time = `${padded(hh)}:${padded(mm)}${hasSeconds ? `:${padded(ss)}` : ""}`;
  return { date, time, datetime: `${date}T${time}${type.layout === "unix" ? "Z" : ""}` }[type.name];
}

function parseMoment(type, text) {
  const date = String.raw`(?<YYYY>\d{4})-(?<MM>\d\d)-(?<DD>\d\d)`;
  const time = String.raw`(?<hh>\d\d?):(?<mm>\d\d)(?::(?<ss>\d\d))?`;
  const form = { date, time, datetime: `${date}[T ]${time}${type.layout === "unix" ? "Z?" : ""}` };
  const example = momentText(type, { YYYY: 2026, MM: 12, DD: 21, hh: 14, mm: 30, ss: 0 });
  const found = new RegExp(`^${form[type.name]}$`).exec(text) ?? refuse(`Give it in the form ${example}.`);
  const parts = ["YYYY", "MM", "DD", "hh", "mm", "ss"];
  const moment = Object.fromEntries(parts.map((part) => [part, Number(found.groups[part] ?? 0)]));
  return momentExists(type, moment) ? moment : refuse(`There is no such ${type.name}.`);
}

function momentOfNumber(type, number) {
  if (type.layout === "unix") {
    const iso = new Date(number * 1000).toISOString();
    return parseMoment(type, iso.replace(".000", ""));
  }
  const perHour = PER_HOUR[type.layout];
  return { hh: Math.floor(number / perHour), mm: number % perHour, ss: 0 };
}

function numberOfMoment(type, { YYYY, MM, DD, hh, mm, ss }) {
  if (type.layout === "unix") return Date.UTC(YYYY, MM - 1, DD, hh, mm, ss) / 1000;
  return hh * PER_HOUR[type.layout] + mm;
}

function momentOfBytes(type, bytes) {
  const isBcd = type.encoding === "bcd";
  const rest = bytes.map((byte) => (isBcd ? Number(hexOf(byte, 2).replace(/.*[A-F].*/, "NaN")) : byte));
  const moment = { hh: 0, mm: 0, ss: 0 };
  for (const part of type.layout.split(" ")) {
    const value = rest.shift();
    if (part === "YY") moment.YYYY = 2000 + value;
    else moment[part] = part === "YYYY" ? value * (isBcd ? 100 : 256) + rest.shift() : value;
  }
  return moment;
}

/** What does not fit comes out as something else, so the caller reads it back. */
function bytesOfMoment(type, moment) {
  const base = type.encoding === "bcd" ? 100 : 256;
  const year = { YY: moment.YYYY - 2000, YYYY: [Math.floor(moment.YYYY / base), moment.YYYY % base], __: 0 };
  const values = type.layout.split(" ").flatMap((part) => year[part] ?? moment[part]);
  return values.map((value) => (base === 100 ? parseInt(value, 16) : value) & 255);
}
