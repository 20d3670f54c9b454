// A point's bytes to its value, and back. The rules are those of modbind-client.
//
// bytes (as on the wire) <-> pattern (the bits of one number) <-> raw number <-> value
"use strict";

const isRow = (type) => ["string", "bytes", "ipv4", "mac"].includes(type.base);
const isOfBytes = (type) => isRow(type) || (type.base === "time" && !isOneNumber(type));
const widthOf = (type) => (isRow(type) ? 8 * type.size : type.size === 1 ? 1 : type.bits);
const withUnit = (type, number) => (type.unit ? `${number} ${type.unit}` : number);
const choiceOf = (type, code) => type.choices?.find((choice) => choice.codes.includes(String(code)));
const namesOf = (items) => items.map((item) => item.name).join(", ");
const fieldMask = (field) => mask(field.width) << BigInt(field.low);
const swapped = (type, bytes) => bytes.map((_, at) => bytes[type.lowByteFirst ? at ^ 1 : at]);

/** How far the byte at `index` is shifted in the pattern. */
function shiftOf(type, index, size) {
  if (size === 1) return 0n;
  const word = type.lowWordFirst ? index >> 1 : size / 2 - 1 - (index >> 1);
  return BigInt(16 * word + ((index % 2 === 0) === !type.lowByteFirst ? 8 : 0));
}

function load(type, bytes) {
  const shifted = bytes.map((byte, at) => BigInt(byte) << shiftOf(type, at, bytes.length));
  return shifted.reduce((sum, bits) => sum | bits) & mask(widthOf(type));
}

/** A negative byte in a register is sign-extended. */
function store(type, pattern) {
  const bits = type.signed && !type.encoding ? BigInt.asIntN(type.bits, pattern) : pattern;
  return Array.from({ length: type.size }, (_, at) => Number((bits >> shiftOf(type, at, type.size)) & 255n));
}

function rawOf(type, pattern) {
  const digits = pattern.toString(16);
  if (type.encoding === "bcd") return /^\d+$/.test(digits) ? BigInt(digits) : refuse(`0x${hexOf(pattern, 0)} is not valid BCD.`);
  if (type.encoding !== "signMagnitude") return type.signed ? BigInt.asIntN(type.bits, pattern) : pattern;
  return pattern >> BigInt(type.bits - 1) ? -(pattern & mask(type.bits - 1)) : pattern;
}

function patternOf(type, raw) {
  let pattern = raw;
  if (type.encoding === "bcd") pattern = BigInt(`0x${abs(raw)}`);
  if (type.encoding === "signMagnitude" && raw < 0n) pattern = -raw | (1n << BigInt(type.bits - 1));
  pattern &= mask(type.bits);
  return rawOf(type, pattern) === raw ? pattern : refuse(`It does not fit the type ${type.name}.`);
}

function isMissing(type, bytes) {
  const registers = bytes.flatMap((_, at) => (at % 2 ? [] : [bytes.slice(at, at + 2)]));
  const isNan = (pattern) => type.base === "float" && Number.isNaN(floatOf(pattern, type.bits));
  return (type.missing ?? []).map(BigInt).some((marker) => {
    if (isOfBytes(type)) return registers.every((register) => load(type, register) === marker);
    return load(type, bytes) === marker || (isNan(load(type, bytes)) && isNan(marker));
  });
}

/** `type` with the scale that its scale register gives when that holds the number in `text`. */
function withScaleRegister(type, scale, text) {
  const isPower = /^[+-]?\d+$/.test(text) && Math.abs(text) <= 18 && !scale.steps.length;
  const step = isPower ? `1e${Number(text)}` : scale.steps.find((each) => each.raw === text)?.step;
  const [times, per] = parseExact(step ?? "") ?? refuse(`${scale.name} must hold ${scale.steps.length ? "a listed number" : "-18 to 18"}.`);
  return { ...type, scale: [times, 0, per] };
}

// Reading. A reading has the `text` to show, and the `input` that would write the same value.

function decode(type, bytes) {
  if (isMissing(type, bytes)) return { text: "missing", input: "" };
  if (type.base === "time") return plain(momentText(type, momentIn(type, bytes)));
  if (!isRow(type) || type.fields) return unpack(type, load(type, bytes));
  const row = swapped(type, bytes).filter((_, at) => type.encoding !== "charPerWord" || at % 2);
  if (type.base !== "string") return plain(type.base === "ipv4" ? row.join(".") : hexBytes(row, type.base === "mac" ? ":" : " "));
  const input = new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(row.slice(0, [...row, 0].indexOf(0))));
  return { text: `"${printable(input)}"`, input };
}

/** Characters that would be invisible, or would turn the line around, are shown as escapes. */
function printable(text) {
  const short = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, (sign) => short[sign] ?? `\\u{${sign.charCodeAt(0).toString(16)}}`);
}

const plain = (text) => ({ text, input: text });

function momentIn(type, bytes) {
  const moment = isOneNumber(type) ? momentOfNumber(type, Number(rawOf(type, load(type, bytes)))) : momentOfBytes(type, bytes);
  return momentExists(type, moment) ? moment : refuse(`These words are no valid ${type.name}.`);
}

function unpack(type, pattern) {
  if (type.fields) return unpackFields(type, pattern);
  if (type.base === "bool") return plain(String((pattern !== 0n) !== (type.encoding === "inverted")));
  const isFloat = type.base === "float";
  const raw = isFloat ? floatOf(pattern, type.bits) : rawOf(type, pattern);
  if (isFloat && !Number.isFinite(raw)) return plain(String(raw).replace("Infinity", "inf"));
  const choice = choiceOf(type, isFloat && raw ? pattern : raw);
  const scale = new Scale(type.scale);
  const number = isFloat ? floatText(raw, type.bits, scale) : scale.text(raw);
  const detail = { raw: isFloat ? undefined : raw, label: choice?.label };
  if (choice) return { ...plain(choice.name), ...detail };
  if (type.version) return { ...plain(versionText(type.version, raw)), ...detail };
  return { text: type.isEnum ? `${number} (undocumented)` : withUnit(type, number), input: number, ...detail };
}

function unpackFields(type, pattern) {
  const fields = type.fields.map((field) => {
    const bits = (pattern & fieldMask(field)) >> BigInt(field.low);
    return { field, ...attempt(() => unpack(field.type, bits), (why) => ({ text: `(${why})`, input: bits })) };
  });
  const shown = type.isFlags ? fields.filter((each) => each.text === "true") : fields;
  const list = (key) => shown.map((each) => each.field.name + (type.isFlags ? "" : `=${each[key]}`));
  const others = type.fields.reduce((rest, field) => rest & ~fieldMask(field), pattern);
  const spell = (bits) => (isRow(type) ? hexBytes(swapped(type, store(type, bits))) : `0x${hexOf(bits, 4)}`);
  const text = [...list("text"), ...(others ? [`other bits ${spell(others)}`] : [])].join(", ") || "none";
  return { text, input: others ? spell(pattern) : list("input").join(", ") || "none", fields };
}

/** The result of `action`, or of `otherwise` with the reason for a refusal. */
function attempt(action, otherwise) {
  try {
    return action();
  } catch (error) {
    if (error instanceof Refusal) return otherwise(error.message);
    throw error;
  }
}

const VERSION_RADIX = { d: 10n, x: 16n, b: 256n };

/** The first part takes all higher digits. */
function versionText(form, raw) {
  const parts = form.split(".").reverse().map((digits, at, all) => {
    const size = VERSION_RADIX[form[0]] ** BigInt(digits.length);
    const part = at === all.length - 1 ? raw : raw % size;
    raw /= size;
    return form[0] === "x" ? hexOf(part, digits.length) : padded(part, form[0] === "d" ? digits.length : 0);
  });
  return parts.reverse().join(".");
}

// Writing. What the description does not allow is refused.

function encode(type, text) {
  let bytes;
  if (type.base === "time") bytes = encodeMoment(type, parseMoment(type, text.trim()));
  else if (isRow(type) && !type.fields) bytes = swapped(type, parseRow(type, text));
  else bytes = store(type, pack(type, text.trim()));
  return isMissing(type, bytes) ? refuse("It would be stored as the marker of a missing value.") : bytes;
}

function encodeMoment(type, moment) {
  const bytes = isOneNumber(type) ? store(type, patternOf(type, BigInt(numberOfMoment(type, moment)))) : bytesOfMoment(type, moment);
  const stored = attempt(() => momentText(type, momentIn(type, bytes)), () => "");
  return stored === momentText(type, moment) ? bytes : refuse(`It does not fit the layout ${type.layout}.`);
}

function parseRow(type, text) {
  if (type.base === "string") {
    const bytes = [...new TextEncoder().encode(text)].flatMap((byte) => (type.encoding === "charPerWord" ? [0, byte] : byte));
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
  const value = parseExact(number) ?? refuse(type.choices ? `Give ${type.isEnum ? "" : "a number or "}one of: ${namesOf(type.choices)}.` : "Give a number.");
  if (type.base === "float") return packFloat(type, Number.isNaN(Number(number)) ? Number(value[0]) / Number(value[1]) : Number(number));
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
    const [part, size] = [BigInt((form[0] === "x" ? "0x" : "") + digits), VERSION_RADIX[form[0]] ** BigInt(widths[at].length)];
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
  if (type.scaledByRegister && ((min && compare(scale.value(raw), min) < 0n) || (max && compare(scale.value(raw), max) > 0n))) {
    refuseRange(type, min && decimalText(min), max && decimalText(max));
  }
  if (raw < ends[0] || raw > ends[1]) refuseRange(type, ...(scale.times < 0n ? ends.reverse() : ends).map((end) => scale.text(end)));
  return raw;
}

function packFloat(type, value) {
  const scale = new Scale(type.scale);
  const stored = (number) => floatOf(floatPattern(scale.undoOnFloat(number), type.bits), type.bits);
  const raw = stored(value);
  if (!Number.isFinite(raw) || (!raw && scale.undoOnFloat(value))) refuse(`It does not fit the type ${type.name}.`);
  const pattern = floatPattern(raw, type.bits);
  if (isNamed(type, raw ? pattern : 0)) return pattern;
  // Limits are compared as stored, so that one which the type cannot hold exactly is itself allowed.
  const [min, max] = limitsOf(type);
  const beyond = (limit) => (limit ? (raw - stored(Number(limit[0]) / Number(limit[1]))) * Number(scale.times) : 0);
  return beyond(min) < 0 || beyond(max) > 0 ? refuseRange(type, min && decimalText(min), max && decimalText(max)) : pattern;
}

/** From `a=1, b=2`, a list of the flags that are set, or the whole register as a number. */
function packFields(type, text) {
  const find = (name) => type.fields.find((field) => field.name === name);
  const whole = find(text) ? undefined : wholeRegister(type, text);
  if (whole !== undefined) return whole;
  const items = text === "none" && !find(text) ? [] : text.split(",").map((item) => item.split("=").map((part) => part.trim()));
  const isList = type.isFlags && !text.includes("=");
  const given = new Map(isList ? type.fields.filter((field) => !field.acts).map((field) => [field, "false"]) : []);
  for (const [name, value = isList ? "true" : ""] of items) {
    const field = find(name) ?? refuse(`Give ${type.isFlags ? "none, or some" : "name=value for each"} of: ${namesOf(type.fields)}.`);
    if (!isList && given.has(field)) refuse(`${name} is given twice.`);
    given.set(field, value);
  }
  const lacking = type.fields.filter((field) => !field.acts && !given.has(field));
  if (lacking.length) refuse(`A write sets the whole register, so also give: ${namesOf(lacking)}.`);
  return [...given].reduce((bits, [field, value]) => bits | (packField(field, value) << BigInt(field.low)), 0n);
}

const packField = (field, text) => attempt(() => pack(field.type, text), (why) => refuse(`${field.name}: ${why}`));

function wholeRegister(type, text) {
  if (isRow(type)) return attempt(() => load(type, swapped(type, parseRow(type, text))), () => undefined);
  const [number, per] = parseExact(text) ?? [];
  if (per === undefined || number % per) return undefined;
  const pattern = patternOf(type, number / per);
  for (const field of type.fields.filter((each) => each.type.base !== "bool")) {
    const bits = (pattern & fieldMask(field)) >> BigInt(field.low);
    // Zero in a field that acts means "do nothing".
    if (bits || !field.acts) attempt(() => checkedRaw(field.type, rawOf(field.type, bits)), (why) => refuse(`${field.name}: ${why}`));
  }
  return pattern;
}
