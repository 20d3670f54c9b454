// Exact numbers, floats and hex. A fraction is a pair of BigInts, whose second is positive.
"use strict";

/** What was typed cannot be used. The message says why. */
class Refusal extends Error {}

function refuse(message) {
  throw new Refusal(message);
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

const abs = (n) => (n < 0n ? -n : n);
const mask = (bits) => (1n << BigInt(bits)) - 1n;
const fraction = (n, d) => (d < 0n ? [-n, -d] : [n, d]);
const compare = ([a, b], [c, d]) => a * d - c * b;
const floor = ([n, d]) => (n - (((n % d) + d) % d)) / d;
/** A half goes away from zero. */
const round = ([n, d]) => ((2n * abs(n) + d) / (2n * d)) * (n < 0n ? -1n : 1n);

/** `21.5`, `-3`, `1e-3`, `0x20` or `400/65536`; undefined for anything else. */
function parseExact(text) {
  const [above, below, more] = text.split("/").map(parseDecimal);
  if (!text.includes("/")) return above;
  if (above && below?.[0] && !more) return fraction(above[0] * below[1], above[1] * below[0]);
}

function parseDecimal(text) {
  const form = /^([+-]?)(?:(0x[\da-f]+)|(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?)$/i;
  const [whole, sign, hex, digits, decimals = "", exponent = 0] = form.exec(text.trim()) ?? [];
  if (!whole) return undefined;
  const size = BigInt(hex ?? digits + decimals) * (sign === "-" ? -1n : 1n);
  const power = BigInt(Number(exponent) - decimals.length);
  return power < 0n ? [size, 10n ** -power] : [size * 10n ** power, 1n];
}

/** How many digits follow the point; undefined if they never end. */
function decimalsOf([n, d]) {
  for (let places = 0; places <= 64; places++) {
    if ((n * 10n ** BigInt(places)) % d === 0n) return places;
  }
}

function decimalText([n, d], places = decimalsOf([n, d]) ?? 18) {
  const scaled = round([n * 10n ** BigInt(places), d]);
  const digits = String(abs(scaled)).padStart(places + 1, "0");
  const point = digits.length - places;
  return (scaled < 0n ? "-" : "") + digits.slice(0, point) + (places ? "." : "") + digits.slice(point);
}

/** value = (raw × times + plus) / per */
class Scale {
  constructor(parts) {
    [this.times, this.plus, this.per] = parts.map(BigInt);
    this.isOne = this.times === this.per && !this.plus;
    this.decimals = decimalsOf([1n, this.per]) ?? String(this.per).length + 2;
  }

  value(raw) {
    return [raw * this.times + this.plus, this.per];
  }

  text(raw) {
    return decimalText(this.value(raw), this.decimals);
  }

  /** The raw number of `value`, exactly or as `text` shows it. Nothing else is rounded. */
  raw(value) {
    const steps = fraction(value[0] * this.per - this.plus * value[1], value[1] * this.times);
    const nearest = round(steps);
    if (steps[0] % steps[1] === 0n || !compare(parseExact(this.text(nearest)), value)) return nearest;
    const neighbours = [floor(steps), floor(steps) + 1n].map((raw) => this.text(raw));
    refuse(`It lies between two steps. The nearest are ${neighbours.join(" and ")}.`);
  }

  applyToFloat(raw) {
    return this.isOne ? raw : (raw * Number(this.times) + Number(this.plus)) / Number(this.per);
  }

  undoOnFloat(value) {
    return this.isOne ? value : (value * Number(this.per) - Number(this.plus)) / Number(this.times);
  }
}

function floatOf(pattern, bits) {
  if (bits === 16) {
    const [exponent, digits] = [Number((pattern >> 10n) & 31n), Number(pattern & 1023n)];
    const finite = exponent ? (1024 + digits) * 2 ** (exponent - 25) : digits * 2 ** -24;
    const size = exponent < 31 ? finite : digits ? NaN : Infinity;
    return pattern >> 15n ? -size : size;
  }
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, pattern << BigInt(64 - bits));
  return bits === 32 ? view.getFloat32(0) : view.getFloat64(0);
}

/** The bits of the nearest float of that width. A tie goes to the even one. */
function floatPattern(value, bits) {
  if (bits === 16) {
    const exponent = Math.max(Math.floor(Math.log2(Math.abs(value))), -14);
    const steps = Math.abs(value) / 2 ** (exponent - 10);
    const nearest = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
    const size = exponent > 15 ? 0x7c00 : (exponent + 14) * 1024 + nearest;
    return BigInt(size + (value < 0 || Object.is(value, -0) ? 0x8000 : 0));
  }
  const view = new DataView(new ArrayBuffer(8));
  if (bits === 32) view.setFloat32(0, value);
  else view.setFloat64(0, value);
  return view.getBigUint64(0) >> BigInt(64 - bits);
}

/** A float stands for its shortest decimal, not for the digits that widening adds. */
function floatText(raw, bits, scale) {
  let shortest = raw;
  if (bits === 32 || (bits === 16 && raw % 1)) {
    const rounded = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((digits) => Number(raw.toPrecision(digits)));
    shortest = rounded.find((near) => floatPattern(near, bits) === floatPattern(raw, bits));
  }
  let value = scale.applyToFloat(shortest);
  if (!scale.isOne && Math.abs(shortest) > 1e-18) {
    const [n, d] = parseExact(String(shortest));
    value = Number(decimalText([n * scale.times + scale.plus * d, d * scale.per]));
  }
  const text = String(value);
  return text.endsWith("e-7") ? decimalText(parseExact(text)) : text.replace("e+", "e");
}

const hexOf = (number, digits) => number.toString(16).toUpperCase().padStart(digits, "0");
const hexBytes = (bytes, between = " ") => bytes.map((byte) => hexOf(byte, 2)).join(between);
const bytesOf = (word) => [word >> 8, word & 255];

/** Bytes as people paste them: `01 03`, `0103`, `0x01, 0x03`, `01H 03H`, `01:03`. */
function parseHex(text) {
  const words = text.split(/[\s,;:[\]，、-]+/).filter(Boolean);
  return words.flatMap((word) => {
    const digits = /^(?:0x)?((?:[\da-f]{2})+)h?$/i.exec(word)?.[1] ?? refuse(`${word} is not bytes in hex.`);
    return digits.match(/../g).map((pair) => parseInt(pair, 16));
  });
}
