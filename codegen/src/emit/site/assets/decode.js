// Bytes to a reading: the `text` to show, and the `input` that would write the same value.
"use strict";

function decode(type, bytes) {
  if (isMissing(type, bytes)) return { text: "missing", input: "" };
  if (type.base === "time") return plain(momentText(type, momentIn(type, bytes)));
  if (!isRow(type) || type.fields) return unpack(type, load(type, bytes));
  const inOrder = swapped(type, bytes);
  // A register above 255 is no character, and 0xFF is none in UTF-8.
  const characters = () => inOrder.flatMap((byte, at) => (at % 2 ? [inOrder[at - 1] ? 0xff : byte] : []));
  const row = type.encoding === "charPerWord" ? characters() : inOrder;
  if (type.base !== "string")
    return plain(type.base === "ipv4" ? row.join(".") : hexBytes(row, type.base === "mac" ? ":" : " "));
  const input = new TextDecoder("utf-8", { ignoreBOM: true }).decode(
    new Uint8Array(row.slice(0, [...row, 0].indexOf(0))),
  );
  return { text: `"${printable(input)}"`, input };
}

/** Characters that would be invisible, or would turn the line around, are shown as escapes. */
function printable(text) {
  const short = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };
  return text.replace(
    /[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu,
    (sign) => short[sign] ?? `\\u{${sign.charCodeAt(0).toString(16)}}`,
  );
}

const plain = (text) => ({ text, input: text });

function momentIn(type, bytes) {
  const moment = isOneNumber(type)
    ? momentOfNumber(type, Number(rawOf(type, load(type, bytes))))
    : momentOfBytes(type, bytes);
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
    return {
      field,
      ...attempt(
        () => unpack(field.type, bits),
        (why) => ({ text: `(${why})`, input: bits }),
      ),
    };
  });
  const shown = type.isFlags ? fields.filter((each) => each.text === "true") : fields;
  const list = (key) => shown.map((each) => each.field.name + (type.isFlags ? "" : `=${each[key]}`));
  const others = type.fields.reduce((rest, field) => rest & ~fieldMask(field), pattern);
  const spell = (bits) => (isRow(type) ? hexBytes(swapped(type, store(type, bits))) : `0x${hexOf(bits, 4)}`);
  const text = [...list("text"), ...(others ? [`other bits ${spell(others)}`] : [])].join(", ") || "none";
  return { text, input: others ? spell(pattern) : list("input").join(", ") || "none", fields };
}

const VERSION_RADIX = { d: 10n, x: 16n, b: 256n };

/** The first part takes all higher digits. */
function versionText(form, raw) {
  const parts = form
    .split(".")
    .reverse()
    .map((digits, at, all) => {
      const size = VERSION_RADIX[form[0]] ** BigInt(digits.length);
      const part = at === all.length - 1 ? raw : raw % size;
      raw /= size;
      return form[0] === "x" ? hexOf(part, digits.length) : padded(part, form[0] === "d" ? digits.length : 0);
    });
  return parts.reverse().join(".");
}
