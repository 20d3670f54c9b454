// The form of every point shows the values and the requests of modbind-client.

import assert from "node:assert/strict";
import { test } from "node:test";

import { DESCRIPTIONS, makeSite, run, withPage } from "./site_browser.mjs";

/** Runs in the page. It uses only what a reader does: the boxes, and the text that is shown. */
async function answers(cases) {
  const points = [...document.querySelectorAll("article:has(details)")];
  const byName = new Map(points.map((point) => [point.querySelector("h3 a").textContent, point]));
  const unvisited = new Set(byName.keys());
  const all = [];
  let previous;
  // Only the point in hand is on the page, since the browser would lay out all the others again and again.
  for (const { variant, element, unit, words, scale, present, read, writes } of cases) {
    const name = element.replace(/\[\d+\]/g, "");
    const point = byName.get(name);
    if (point !== previous) document.querySelector("main").replaceChildren((previous = point));
    if (unvisited.delete(name)) {
      const toggled = new Promise((resolve) => point.querySelector("details").addEventListener("toggle", resolve));
      point.querySelector("summary").click();
      await toggled;
    }
    const control = (name) => point.querySelector(`[name=${name}]`);
    const type = (name, text) => {
      control(name).value = text;
      control(name).dispatchEvent(new Event("input", { bubbles: true }));
    };
    const choose = (name, text) => {
      const option = [...(control(name)?.options ?? [])].find((each) => each.text.split(", ").includes(text));
      if (option && !option.selected) type(name, option.value);
    };
    const hex = (numbers) => numbers.map((number) => number.toString(16)).join(" ");
    const requests = (operation) => {
      const frames = [...point.querySelectorAll(`[data-operation=${operation}] code`)];
      return frames.length ? frames.map((frame) => frame.textContent) : null;
    };
    choose("variant", variant);
    choose("element", element);
    type("framing", "RTU");
    type("unit", unit);
    if (scale) type("scale", scale);
    if (present) type("present", hex(present));
    type("words", hex(words));
    all.push({
      read: read && { text: point.querySelector("output strong")?.textContent ?? null, requests: requests("read") },
      writes: writes.map(({ text }) => (type("value", text), { text, requests: requests("write") })),
    });
  }
  return { all, unvisited: [...unvisited] };
}

const site = makeSite(DESCRIPTIONS);
const devices = JSON.parse(run("site_cases", ...DESCRIPTIONS));
const totals = { readings: 0, writes: 0, refusals: 0 };

for (const [name, cases] of Object.entries(devices)) {
  test(`${name} agrees with modbind-client`, () =>
    withPage(site, `${name}.html`, {}, async (page) => {
      const { all, unvisited } = await page.evaluate(answers, cases);
      assert.deepEqual(unvisited, []);
      const differences = [];
      // Each words a refusal in its own way, also that of one field.
      const spelled = (answer) =>
        JSON.stringify(answer && [answer.text?.replace(/=\([^)]*\)/g, "=?"), answer.requests]);
      cases.forEach(({ read, writes, ...given }, at) => {
        const shown = [all[at].read, ...all[at].writes].map(spelled);
        [read, ...writes].map(spelled).forEach((wanted, number) => {
          if (wanted !== shown[number])
            differences.push(`${JSON.stringify(given)}\n  client ${wanted}\n  page   ${shown[number]}`);
        });
        totals.readings += Boolean(read);
        for (const write of writes) totals[write.requests ? "writes" : "refusals"]++;
      });
      assert.ok(!differences.length, `${differences.length} differences:\n${differences.slice(0, 12).join("\n")}`);
    }));
}

test("there was enough of each to compare", (context) => {
  context.diagnostic(JSON.stringify(totals));
  assert.equal(Object.keys(devices).length, DESCRIPTIONS.length);
  assert.ok(Object.values(totals).every((count) => count > 1000));
});
