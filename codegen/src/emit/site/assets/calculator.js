// The form under each point: raw words to a value, and a value to its requests.
"use strict";

/** What all forms of the page share. */
const settings = { unit: String(DATA.calculator?.unit), framing: DATA.calculator?.framing, radix: "16" };
const calculators = new Map();

const field = (label, control, kind = "") => make("label", { class: kind }, make("span", {}, label), control);
const textBox = (name, attributes) =>
  make("input", { name, autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });
const menu = (name, options) =>
  make("select", { name }, ...options.map(([value, text]) => make("option", { value }, text)));
const numbered = (texts) => texts.map((text, at) => [at, text]);

class Calculator {
  constructor(details, forms) {
    this.forms = forms;
    this.root = details.appendChild(make("form", {}));
    this.root.addEventListener("submit", (event) => event.preventDefault());
    this.root.addEventListener("input", (event) => this.changed(event.target));
    this.build(0);
    // A form follows the shared settings as it comes into view, so that many open ones cost nothing.
    const follow = (changes) => (this.isInView = changes.at(-1).isIntersecting) && this.update();
    new IntersectionObserver(follow, { rootMargin: "100%" }).observe(this.root);
  }

  /** Lays out the form for one of the forms that the point has in its variants. */
  build(variant) {
    const form = (this.form = this.forms[variant]);
    const type = (this.type = DATA.calculator.types[form.type]);
    const { scale, elements } = form;
    const choices =
      type.choices?.map((choice) => [choice.name, choice.label ?? ""]) ??
      (type.base === "bool"
        ? [
            ["true", ""],
            ["false", ""],
          ]
        : []);
    const list = `choices-${this.root.closest("article").id}`;
    const controls = (this.controls = {
      variant: menu("variant", numbered(this.forms.map((each) => each.variants.join(", ")))),
      element: menu("element", numbered(elements.map((element) => element.name))),
      scale: scale?.steps.length
        ? menu(
            "scale",
            scale.steps.map((step) => [step.raw, `${step.meaning} (× ${step.step})`]),
          )
        : textBox("scale", { size: 4 }),
      words: textBox("words"),
      radix: menu("radix", [
        [16, "hex"],
        [10, "decimal"],
      ]),
      value: textBox("value", { list }),
      present: textBox("present"),
      unit: textBox("unit", { inputmode: "numeric", size: 4 }),
      framing: menu(
        "framing",
        ["RTU", "TCP", "ASCII"].map((name) => [name, name]),
      ),
    });
    controls.variant.value = variant;
    controls.scale.value = scale?.sample ?? "";
    this.reading = make("output", { class: type.fields ? "reading long" : "reading" });
    this.bits = make("div", { class: "bits", role: "group", "aria-label": "Bits" });
    this.fields = make("dl", { class: "fields" });
    this.requests = make("div", { class: "requests" });
    this.present = field("", controls.present, "full");
    const row = (...children) => make("div", { class: "row" }, ...children);
    const onlyIf = (condition, child) => (condition ? child : undefined);
    this.root.replaceChildren(
      row(
        onlyIf(this.forms.length > 1, field("Variant", controls.variant)),
        onlyIf(elements.length > 1, field("Element", controls.element)),
        onlyIf(scale, field(`${scale?.name} holds`, controls.scale)),
      ),
      row(
        field(type.size === 1 ? "Raw bit" : type.size === 2 ? "Raw word" : "Raw words", controls.words, "wide"),
        onlyIf(type.size > 1, field("in", controls.radix)),
        field(
          type.unit ? `Value in ${type.unit}` : "Value",
          controls.value,
          type.fields || type.size > 4 ? "full" : "wide",
        ),
        make("datalist", { id: list }, ...choices.map(([value, label]) => make("option", { value }, label))),
      ),
      this.reading,
      this.bits,
      this.fields,
      row(field("Unit id", controls.unit), field("Framing", controls.framing), this.present),
      this.requests,
    );
    this.buildBits();
    this.source = "words";
    controls.words.value = wordsText(form.sample ?? Array(type.size).fill(0), Number(settings.radix));
    this.update();
  }

  buildBits() {
    const { type } = this;
    if (type.size === 1 || (isOfBytes(type) && !type.fields)) return;
    for (let bit = widthOf(type) - 1; bit >= 0; bit--) {
      // Flags can fill a great many registers. Those that have none are left out.
      if (isRow(type) && !type.fields.some((flag) => flag.low >> 4 === bit >> 4)) continue;
      const owner = type.fields?.find((each) => (fieldMask(each) >> BigInt(bit)) & 1n);
      const title = owner ? `Bit ${bit}: ${owner.name}` : `Bit ${bit}`;
      const kind = type.fields && !owner ? "unused" : "";
      const button = make("button", {
        type: "button",
        title,
        "aria-label": title,
        class: kind,
        "data-bit": bit,
        tabindex: this.bits.firstChild ? -1 : 0,
      });
      button.addEventListener("click", () => this.flip(bit));
      button.addEventListener("keydown", ({ key }) =>
        ({ ArrowLeft: button.previousSibling, ArrowRight: button.nextSibling })[key]?.focus(),
      );
      this.bits.append(button);
    }
  }

  flip(bit) {
    const pattern = (this.bytes ? load(this.type, this.bytes) : 0n) ^ (1n << BigInt(bit));
    this.controls.words.value = wordsText(store(this.type, pattern), Number(settings.radix));
    this.changed(this.controls.words);
  }

  changed({ name, value }) {
    if (name === "variant") {
      this.build(value);
      return this.controls.variant.focus();
    }
    if (name === "words" || name === "value") this.source = name;
    if (!(name in settings)) return this.update();
    settings[name] = value;
    for (const other of calculators.values()) {
      // Words that were typed in this form change their meaning. Those of the others keep theirs.
      if (name === "radix" && other !== this) other.respell();
      if (other === this || other.isInView) other.update();
    }
  }

  respell() {
    if (this.bytes) this.controls.words.value = wordsText(this.bytes, Number(settings.radix));
    this.controls.present.value = "";
  }

  /** Follows whichever of the words and the value was typed last. */
  update() {
    const { controls, form } = this;
    for (const [name, value] of Object.entries(settings))
      if (controls[name].value !== value) controls[name].value = value;
    const spelling = { radix: Number(settings.radix), holdsBits: this.type.size === 1 };
    const typed = controls[this.source].value;
    let type, reading, problem;
    this.bytes = undefined;
    attempt(
      () => {
        type = form.scale ? withScaleRegister(this.type, form.scale, controls.scale.value.trim()) : this.type;
        this.bytes = this.source === "words" ? parseWords(typed, type.size, spelling) : encode(type, typed);
        reading = decode(type, this.bytes);
      },
      (why) => (problem = why),
    );
    if (this.source === "words") controls.value.value = reading?.input ?? "";
    else controls.words.value = this.bytes ? wordsText(this.bytes, spelling.radix) : "";
    for (const name of ["words", "value"])
      controls[name].setAttribute("aria-invalid", name === this.source && !reading);
    this.showReading(reading, problem);
    this.showRequests(reading && (() => encode(type, this.source === "words" ? reading.input : typed)), spelling);
  }

  showReading(reading, problem) {
    const hasOtherRaw = reading?.raw !== undefined && String(reading.raw) !== reading.input;
    const notes = [reading?.label, hasOtherRaw && `raw ${reading.raw}`].filter(Boolean);
    const shown = reading ? make("strong", {}, reading.text) : make("span", { class: "problem" }, problem);
    this.reading.replaceChildren(shown, ...notes.map((note) => make("span", {}, ` ${note}`)));
    const pattern = this.bytes && this.bits.firstChild ? load(this.type, this.bytes) : 0n;
    for (const button of this.bits.children) {
      const bit = (pattern >> BigInt(button.dataset.bit)) & 1n;
      button.textContent = this.bytes ? bit : "·";
      button.setAttribute("aria-pressed", bit === 1n);
    }
    const fields = reading?.fields?.filter((each) => !this.type.isFlags || each.text === "true") ?? [];
    const place = ({ low, width }) => (width > 1 ? `bits ${low + width - 1}-${low}` : `bit ${low}`);
    const meaning = ({ field, text, label }) =>
      [field.name + (this.type.isFlags ? "" : ` = ${text}`), field.label, label].filter(Boolean).join(" · ");
    this.fields.replaceChildren(
      ...fields.flatMap((each) => [make("dt", {}, place(each.field)), make("dd", {}, meaning(each))]),
    );
  }

  /** `bytesToWrite` is absent while there is no value. */
  showRequests(bytesToWrite, spelling) {
    const { form, controls } = this;
    const element = form.elements[controls.element.value];
    const whole = rangeAround(element);
    this.present.hidden = !whole;
    if (whole) this.present.firstChild.textContent = `What ${whole.first} to ${whole.first + whole.count - 1} hold now`;
    const write = () => {
      const [bytes, typed] = [bytesToWrite(), controls.present.value.trim()];
      const present =
        whole && typed ? parseWords(typed, whole.count * (spelling.holdsBits ? 1 : 2), spelling) : undefined;
      return writeLines(element, bytes, present);
    };
    const parts = [];
    if (element.read)
      parts.push(...this.operation("Read", () => element.read, form.readClears && "Reading clears it."));
    const caution = form.unchecked && "The description cannot tell whether this value is safe.";
    if (element.write)
      parts.push(...this.operation("Write", bytesToWrite ? write : () => refuse("Give a valid value."), caution));
    this.requests.replaceChildren(...parts);
  }

  operation(title, linesOf, caution) {
    const unit = /^(\d+|0x[\da-f]+)$/i.test(settings.unit.trim()) ? Number(settings.unit) : NaN;
    const item = ([pdu, remark]) => {
      const parts = pdu ? frameParts(settings.framing, unit, pdu) : [];
      const frame = pdu
        ? make("code", {}, ...parts.map(([name, text]) => make("span", { title: name }, text)))
        : undefined;
      return make("li", {}, frame, remark ? make("em", {}, remark) : undefined);
    };
    const list = () => {
      if (!(unit <= 255)) refuse("A unit id is 0 to 255.");
      const lines = linesOf();
      const isBroadcast = unit === 0 && settings.framing !== "TCP";
      if (isBroadcast && lines.some(([pdu]) => pdu?.[0] <= 4)) refuse("Unit 0 is a broadcast, which cannot read.");
      const notes = [
        lines.length > 1 && "Send all of these, in this order.",
        isBroadcast && "Unit 0 is a broadcast to every device.",
        caution,
      ];
      const note = notes.filter(Boolean).join(" ");
      return [
        make("ol", { class: lines.length > 1 ? "several" : "" }, ...lines.map(item)),
        note ? make("p", {}, note) : undefined,
      ];
    };
    const content = attempt(list, (why) => [make("p", { class: "problem" }, why)]);
    return [make("span", {}, title), make("div", { "data-operation": title.toLowerCase() }, ...content)];
  }
}

/** Opens the form of the point with this anchor, if it is one, at the element of that name. */
function openCalculator(anchor, elementName) {
  const details = document.getElementById(anchor)?.querySelector("details");
  if (!details) return;
  if (!calculators.has(anchor)) calculators.set(anchor, new Calculator(details, DATA.calculator.points[anchor]));
  details.open = true;
  const calculator = calculators.get(anchor);
  const at = calculator.form.elements.findIndex((element) => element.name === elementName);
  if (at < 0) return;
  calculator.controls.element.value = at;
  calculator.update();
}

for (const [anchor, forms] of Object.entries(DATA.calculator?.points ?? {})) {
  const title = forms.some((form) => form.elements[0].write)
    ? "Decode raw words, or build a write"
    : "Decode raw words";
  const summary = make("summary", {}, title);
  const details = document.getElementById(anchor).appendChild(make("details", {}, summary));
  details.addEventListener("toggle", () => details.open && openCalculator(anchor));
}
