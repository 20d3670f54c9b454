// How a point's value is stored. The rules here, and in the next two files, are those of modbind-client.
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
  if (type.encoding === "bcd")
    return /^\d+$/.test(digits) ? BigInt(digits) : refuse(`0x${hexOf(pattern, 0)} is not valid BCD.`);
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
  const [times, per] =
    parseExact(step ?? "") ??
    refuse(`${scale.name} must hold ${scale.steps.length ? "a listed number" : "-18 to 18"}.`);
  return { ...type, scale: [times, 0, per] };
}
