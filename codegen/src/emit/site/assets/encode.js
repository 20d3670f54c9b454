// What was typed to bytes. What the description does not allow is refused.
"use strict";

function encode(type, text) {
  let bytes;
  if (type.base === "time") bytes = encodeMoment(type, parseMoment(type, text.trim()));
  else if (isRow(type) && !type.fields) bytes = swapped(type, parseRow(type, text));
  else bytes = store(type, pack(type, text.trim()));
  return isMissing(type, bytes) ? refuse("It would be stored as the marker of a missing value.") : bytes;
}

function encodeMoment(type, moment) {
  const bytes = isOneNumber(type)
    ? store(type, patternOf(type, BigInt(numberOfMoment(type, moment))))
    : bytesOfMoment(type, moment);
  const stored = attempt(
    () => momentText(type, momentIn(type, bytes)),
    () => "",
  );
  return stored === momentText(type, moment) ? bytes : refuse(`It does not fit the layout ${type.layout}.`);
}

function parseRow(type, text) {
  if (type.base === "string") {
    const bytes = [...new TextEncoder().encode(text)].flatMap((byte) =>
      type.encoding === "charPerWord" ? [0, byte] : byte,
    );
    if (bytes.length > type.size || text.includes("\0")) refuse("The text does not fit.");
    return [...bytes, ...Array(type.size - bytes.length).fill(0)];
  }
  if (type.base === "ipv4") {
    const parts = text.trim().split(".");
    const isByte = (part) => /^(0|[1-9]\d*)$/.test(part) && part < 256;
    return parts.length === 4 && parts.every(isByte) ? parts.map(Number) : refuse("Give an address such as 192.0.2.1.");
  }
  const bytes = parseHex(text);
  return bytes.length === type.size ? bytes : refuse(`Give ${type.size} bytes in hex.`);
}

function pack(type, text) {
  if (type.fields) return packFields(type, text);
  if (type.base === "bool") {
    const state = /^(true|on|1)$/i.test(text) || (!/^(false|off|0)$/i.test(text) && refuse("Give true or false."));
    return BigInt(state !== (type.encoding === "inverted"));
  }
  const alike = type.choices?.filter((choice) => choice.name.toLowerCase() === text.toLowerCase()) ?? [];
  const choice = alike.length === 1 ? alike[0] : alike.find((each) => each.name === text);
  if (choice) return type.base === "float" ? BigInt(choice.codes[0]) : patternOf(type, BigInt(choice.codes[0]));
  if (type.version) return patternOf(type, checkedRaw(type, parseVersion(type.version, text)));
  const number = !parseExact(text) && type.unit && text.endsWith(type.unit) ? text.slice(0, -type.unit.length) : text;
  const value =
    parseExact(number) ??
    refuse(
      type.choices ? `Give ${type.isEnum ? "" : "a number or "}one of: ${namesOf(type.choices)}.` : "Give a number.",
    );
  if (type.base === "float")
    return packFloat(type, Number.isNaN(Number(number)) ? Number(value[0]) / Number(value[1]) : Number(number));
  const raw = new Scale(type.scale).raw(value);
  const named = choiceOf(type, raw);
  if (named && compare(value, [raw, 1n])) refuse(`It would be stored as ${raw}, which means ${named.name}.`);
  return patternOf(type, checkedRaw(type, raw));
}

function parseVersion(form, text) {
  const [widths, parts] = [form.split("."), text.split(".")];
  const isPart = (part) => (form[0] === "x" ? /^[\da-f]+$/i : /^\d+$/).test(part);
  const why = `Give a version such as ${versionText(form, 1n)}.`;
  if (parts.length !== widths.length || !parts.every(isPart)) refuse(why);
  return parts.reduce((raw, digits, at) => {
    const [part, size] = [
      BigInt((form[0] === "x" ? "0x" : "") + digits),
      VERSION_RADIX[form[0]] ** BigInt(widths[at].length),
    ];
    // With `d.dd`, 1.4 could mean 1.04 or 1.40.
    if (at && (part >= size || (form[0] !== "b" && digits.length !== widths[at].length))) refuse(why);
    return raw * size + part;
  }, 0n);
}

/** Whether `code` has a name. One that only reads as a name, or that an enum lacks, is refused. */
function isNamed(type, code) {
  const choice = choiceOf(type, code);
  if (choice && choice.codes[0] !== String(code)) refuse(`That number reads as ${choice.name}, but is never written.`);
  if (!choice && type.isEnum) refuse(`Give one of: ${namesOf(type.choices)}.`);
  return Boolean(choice);
}

function refuseRange(type, min, max) {
  const range = min && max ? `${min} to ${max}` : min ? `at least ${min}` : `at most ${max}`;
  refuse(`It is out of range: ${withUnit(type, range)}.`);
}

const limitsOf = (type) => [type.min, type.max].map((limit) => limit?.map(BigInt));

function checkedRaw(type, raw) {
  if (isNamed(type, raw)) return raw;
  const [scale, [min, max], ends] = [new Scale(type.scale), limitsOf(type), type.rawLimits.map(BigInt)];
  if (
    type.scaledByRegister &&
    ((min && compare(scale.value(raw), min) < 0n) || (max && compare(scale.value(raw), max) > 0n))
  ) {
    refuseRange(type, min && decimalText(min), max && decimalText(max));
  }
  if (raw < ends[0] || raw > ends[1])
    refuseRange(type, ...(scale.times < 0n ? ends.reverse() : ends).map((end) => scale.text(end)));
  return raw;
}

function packFloat(type, value) {
  const scale = new Scale(type.scale);
  const stored = (number) => floatOf(floatPattern(scale.undoOnFloat(number), type.bits), type.bits);
  const raw = stored(value);
  if (!Number.isFinite(raw) || (!raw && scale.undoOnFloat(value))) refuse(`It does not fit the type ${type.name}.`);
  if (type.isUnitId && raw !== (raw & 0xff)) refuse("A unit id is a whole number from 0 to 255.");
  const pattern = floatPattern(raw, type.bits);
  if (isNamed(type, raw ? pattern : 0)) return pattern;
  // Limits are compared as stored, so that one which the type cannot hold exactly is itself allowed.
  const [min, max] = limitsOf(type);
  const beyond = (limit) => (limit ? (raw - stored(Number(limit[0]) / Number(limit[1]))) * Number(scale.times) : 0);
  return beyond(min) < 0 || beyond(max) > 0
    ? refuseRange(type, min && decimalText(min), max && decimalText(max))
    : pattern;
}

/** From `a=1, b=2`, a list of the flags that are set, or the whole register as a number. */
function packFields(type, text) {
  const find = (name) => type.fields.find((field) => field.name === name);
  const whole = find(text) ? undefined : wholeRegister(type, text);
  if (whole !== undefined) return whole;
  const items =
    text === "none" && !find(text) ? [] : text.split(",").map((item) => item.split("=").map((part) => part.trim()));
  const isList = type.isFlags && !text.includes("=");
  const given = new Map(isList ? type.fields.filter((field) => !field.acts).map((field) => [field, "false"]) : []);
  for (const [name, value = isList ? "true" : ""] of items) {
    const field =
      find(name) ??
      refuse(`Give ${type.isFlags ? "none, or some" : "name=value for each"} of: ${namesOf(type.fields)}.`);
    if (!isList && given.has(field)) refuse(`${name} is given twice.`);
    given.set(field, value);
  }
  const lacking = type.fields.filter((field) => !field.acts && !given.has(field));
  if (lacking.length) refuse(`A write sets the whole register, so also give: ${namesOf(lacking)}.`);
  return [...given].reduce((bits, [field, value]) => bits | (packField(field, value) << BigInt(field.low)), 0n);
}

const packField = (field, text) =>
  attempt(
    () => pack(field.type, text),
    (why) => refuse(`${field.name}: ${why}`),
  );

function wholeRegister(type, text) {
  if (isRow(type))
    return attempt(
      () => load(type, swapped(type, parseRow(type, text))),
      () => undefined,
    );
  const [number, per] = parseExact(text) ?? [];
  if (per === undefined || number % per) return undefined;
  const pattern = patternOf(type, number / per);
  for (const field of type.fields.filter((each) => each.type.base !== "bool")) {
    const bits = (pattern & fieldMask(field)) >> BigInt(field.low);
    // Zero in a field that acts means "do nothing".
    if (bits || !field.acts)
      attempt(
        () => checkedRaw(field.type, rawOf(field.type, bits)),
        (why) => refuse(`${field.name}: ${why}`),
      );
  }
  return pattern;
}
