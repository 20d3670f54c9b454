// Requests and their frames. A line is a PDU and a remark, of which either may be absent.
"use strict";

function crc(bytes) {
  let sum = 0xffff;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? (sum >> 1) ^ 0xa001 : sum >> 1;
  }
  return [sum & 255, sum >> 8];
}

/** The parts of a frame, each as its name and its text. */
function frameParts(framing, unit, pdu) {
  const body = [
    ["unit id", [unit]],
    ["function", pdu.slice(0, 1)],
    ["data", pdu.slice(1)],
  ];
  const message = [unit, ...pdu];
  const parts = {
    RTU: [...body, ["CRC", crc(message)]],
    TCP: [["header", [0, 1, 0, 0, ...bytesOf(message.length)]], ...body],
    ASCII: [...body, ["LRC", [-message.reduce((sum, byte) => sum + byte) & 255]]],
  }[framing].filter(([, bytes]) => bytes.length);
  if (framing !== "ASCII") return parts.map(([name, bytes], at) => [name, (at ? " " : "") + hexBytes(bytes)]);
  return [["start", ":"], ...parts.map(([name, bytes]) => [name, hexBytes(bytes, "")]), ["end", "\\r\\n"]];
}

/** `data` has two bytes for each register, or one for each coil. */
function writePdu({ code, first, count }, data) {
  const start = [code, ...bytesOf(first)];
  if (code === 0x05) return [...start, data[0] ? 0xff : 0, 0];
  if (code === 0x06) return [...start, ...data];
  const packed = Array(Math.ceil(count / 8)).fill(0);
  if (code === 0x0f) data.forEach((bit, at) => (packed[at >> 3] |= bit << (at % 8)));
  const bytes = code === 0x0f ? packed : data;
  return [...start, ...bytesOf(count), bytes.length, ...bytes];
}

/** The range that is written whole when `element` is, if that holds more. */
const rangeAround = (element) => element.write?.find((line) => line.count > element.addresses.length);

/** All that writes `bytes`. Where a range is written whole, `present` is what that holds, if known. */
function writeLines(element, bytes, present) {
  const size = bytes.length / element.addresses.length;
  const range = rangeAround(element);
  return element.write.map((line) => {
    if (Array.isArray(line)) return line;
    const remark = line === range ? `write all of those back, with ${element.name} changed` : "";
    if (line === range && !present) return [null, `${remark}: give their content above to see this request`];
    const data = Array.from({ length: line.count }, (_, offset) => {
      const own = element.addresses.indexOf(line.first + offset);
      const [source, at] = own < 0 ? [present, offset] : [bytes, own];
      return source.slice(size * at, size * (at + 1));
    });
    return [writePdu(line, data.flat()), remark];
  });
}

/** The `size` bytes in typed words. Hex may also be single bytes, or a whole RTU reply. */
function parseWords(text, size, { radix, holdsBits }) {
  const words = text.split(/[\s,;，]+/).filter(Boolean);
  if (holdsBits) {
    const areBits = words.length === size && words.every((word) => /^[01]$/.test(word));
    return areBits ? words.map(Number) : refuse(size === 1 ? "Give 0 or 1." : `Give ${size} bits, each 0 or 1.`);
  }
  const isHex = (word) => radix === 16 || /^0x|h$/i.test(word);
  if (words.length !== size / 2 && words.every(isHex)) {
    const bytes = attempt(
      () => parseHex(text),
      () => [],
    );
    const isReply = bytes.length === size + 5 && [3, 4].includes(bytes[1]) && bytes[2] === size;
    if (isReply) return crc(bytes).some(Boolean) ? refuse("The CRC of this reply is wrong.") : bytes.slice(3, -2);
    if (bytes.length === size) return bytes;
  }
  if (words.length !== size / 2) refuse(size === 2 ? "Give one word." : `Give ${size / 2} words.`);
  return words.flatMap((word) => {
    const digits = (isHex(word) ? /^(?:0x)?([\da-f]+)h?$/i : /^(-?\d+)$/).exec(word)?.[1];
    const number = parseInt(digits, isHex(word) ? 16 : 10);
    if (!(number >= -32768 && number <= 65535))
      refuse(`${word} is no word of 16 bits in ${isHex(word) ? "hex" : "decimal"}.`);
    return bytesOf(number & 0xffff);
  });
}

function wordsText(bytes, radix) {
  if (bytes.length === 1) return String(bytes[0]);
  const words = bytes.flatMap((byte, at) => (at % 2 ? [] : [byte * 256 + bytes[at + 1]]));
  return words.map((word) => (radix === 16 ? hexOf(word, 4) : word)).join(" ");
}
