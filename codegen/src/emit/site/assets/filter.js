// The box that filters the page by name, label or address, and the keys that go with it.
"use strict";

{
  const PLC_TABLES = { 0: "coils", 1: "discrete", 3: "input", 4: "holding" };
  const MOST_OPENED = 2;
  const box = document.getElementById("filter");
  const status = document.getElementById("status");
  const folded = (text) =>
    text
      .normalize("NFKD")
      .replace(/[\u0300-\u036f]/g, "")
      .toLowerCase();

  /** Each thing that can be found, in the order of the page, with its rows and its entry. */
  const things = new Map();
  for (const element of document.querySelectorAll("tr[data-key], article")) {
    const key = element.dataset.key ?? element.id;
    const lookup = DATA.lookups[key];
    if (!lookup) continue;
    const [names, parts, docs] = [lookup.names, lookup.parts, lookup.docs].map(folded);
    if (!things.has(key)) things.set(key, { key, names, parts, docs, places: lookup.places, elements: [] });
    things.get(key).elements.push(element);
  }
  let found = [];

  /** The addresses that a term can mean, each with its table if it names one. */
  function addressesOf(term, isLoose) {
    const meanings = [];
    if (/^\d+$/.test(term)) meanings.push([Number(term)]);
    const [, table, number] = /^([0134])(?:[x:](?=\d{4})|(?=\d{4,5}$))(\d{4,5})$/.exec(term) ?? [];
    if (table && !term.startsWith("0x")) meanings.push([number - 1, PLC_TABLES[table]]);
    const isBareHex = /^(?=.*\d)[\da-f]{4}$/.test(term) && (isLoose || !/^[1-9]\d+$/.test(term));
    const hex = isBareHex ? term : (/^0x([\da-f]+)$/.exec(term)?.[1] ?? /^(\d[\da-f]*|[\da-f]{4})h$/.exec(term)?.[1]);
    if (hex) meanings.push([parseInt(hex, 16)]);
    return meanings;
  }

  /** Returns a test that gives false, true, or the place of a thing which has that address. */
  function matcher(term, isLoose) {
    const addresses = addressesOf(term, isLoose);
    const holds = ([table, first, last]) =>
      addresses.some(([address, only = table]) => only === table && first <= address && address <= last);
    const text = term.replace(/\[\d*\]?/g, "");
    // A number is first looked for whole: 10 finds `P-010`, but not `P-105`.
    const whole = /^\d+$/.test(term) && new RegExp(`(?<!\\d)0*${term}(?!\\d)`);
    return (thing) => {
      const place = addresses.length && thing.places.find(holds);
      if (place || (whole && !isLoose)) return place || whole.test(thing.names);
      return thing.names.includes(text) || thing.parts.includes(text) || (isLoose && thing.docs.includes(text));
    };
  }

  /** The docs are searched only if no name, label or address fits. */
  function search(terms, isLoose = false) {
    const tests = terms.map((term) => matcher(term, isLoose));
    const hits = [...things.values()].flatMap((thing) => {
      const results = tests.map((test) => test(thing));
      return results.every(Boolean) ? [{ thing, place: results.find(Array.isArray) }] : [];
    });
    return hits.length || isLoose ? hits : search(terms, true);
  }

  function apply() {
    const terms = folded(box.value).split(/\s+/).filter(Boolean);
    const before = new Set(document.querySelectorAll(".match"));
    found = terms.length ? search(terms) : [];
    const elements = found.flatMap(({ thing }) => thing.elements);
    const shown = new Set(
      elements.flatMap((element) => [element, element.closest("table") ?? element, element.closest("section")]),
    );
    for (const element of before) if (!shown.has(element)) element.classList.remove("match");
    for (const element of shown) if (!before.has(element)) element.classList.add("match");
    document.body.classList.toggle("filtered", terms.length > 0);
    status.textContent = terms.length ? summary() : "";
  }

  function summary() {
    if (!found.length) return "Nothing matches. Try a name, a label, or an address such as 16, 0x10 or 40017.";
    const span = ([table, first, last, name]) => `${name} is at ${table} ${first}${last > first ? ` to ${last}` : ""}.`;
    const places = found.filter((hit) => hit.place).slice(0, 4);
    return [`${found.length} ${found.length > 1 ? "matches" : "match"}.`, ...places.map((hit) => span(hit.place))].join(
      " ",
    );
  }

  function filter() {
    apply();
    if (found.length <= MOST_OPENED) for (const { thing, place } of found) openCalculator(thing.key, place?.[3]);
    scrollTo(0, 0);
  }

  function clear() {
    box.value = "";
    apply();
  }

  /** Shows what an anchor leads to, even if the filter hides it, and gives it the focus. */
  function reveal(hash) {
    const target = document.getElementById(new URLSearchParams(`id=${hash.slice(1)}`).get("id"));
    if (!target) return;
    if (box.value && !(target.matches("article") && target.matches(".match"))) clear();
    openCalculator(target.id);
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
    target.scrollIntoView();
  }

  function goToBest() {
    const name = folded(box.value.trim());
    const best =
      found.find((hit) => hit.place) ?? found.find((hit) => hit.thing.names.split("\n").includes(name)) ?? found[0];
    if (!best) return;
    openCalculator(best.thing.key, best.place?.[3]);
    best.thing.elements[0].querySelector("a").click();
  }

  /** From the box through the rows that match, and back. */
  function step(by) {
    const links = found.map(({ thing }) => thing.elements[0].querySelector("a"));
    const at = links.indexOf(document.activeElement);
    if (at < 0 && document.activeElement !== box) return false;
    (links[Math.min(at + by, links.length - 1)] ?? box).focus();
    return true;
  }

  box.addEventListener("input", filter);
  addEventListener("hashchange", () => reveal(location.hash));
  // A link to the anchor that is already in the address bar changes nothing, but must still work.
  addEventListener("click", ({ target }) => target.closest("a")?.href === location.href && reveal(location.hash));
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === "/" && !target.matches("input, select")) {
      box.focus();
      box.select();
    } else if (key === "Escape" && box.value) {
      clear();
      box.focus();
    } else if (key === "Enter" && target === box) {
      goToBest();
    } else if (!(key === "ArrowDown" && step(1)) && !(key === "ArrowUp" && step(-1))) {
      return;
    }
    event.preventDefault();
  });
  if (box.value) filter();
  reveal(location.hash);
}
