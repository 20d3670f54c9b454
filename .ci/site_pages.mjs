// The HTML references as a reader uses them.

import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { DESCRIPTIONS, makeSite, makeSiteOf, newFolder, run, withPage } from "./site_browser.mjs";

const site = makeSite(DESCRIPTIONS);
const NARROW = { viewport: { width: 390, height: 800 } };

const visible = (page, selector) =>
  page.$$eval(selector, (elements) => [
    ...new Set(elements.filter((each) => each.checkVisibility()).map((each) => each.textContent)),
  ]);
const focused = (page) =>
  page.evaluate(() => document.activeElement.id || document.activeElement.name || document.activeElement.textContent);
const overflow = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
const openAll = (page) =>
  page.evaluate(() => Object.keys(DATA.calculator?.points ?? {}).forEach((anchor) => openCalculator(anchor)));

async function assertFinds(page, cases) {
  for (const [query, names] of cases) {
    await page.fill("#filter", query);
    assert.deepEqual(await visible(page, "article h3 a"), names, query);
  }
}

test("the filter finds names, and labels in any script", () =>
  withPage(site, "acme.html", {}, async (page) => {
    await assertFinds(page, [
      ["SETP", ["setpoint"]],
      ["ｓｅｔｐ", ["setpoint"]],
      ["设定", ["setpoint"]],
      ["断线", ["faults"]],
      ["read log", ["read_log"]],
      ["channel[2].gain", ["channel.gain"]],
      ["saves power", ["mode"]],
      ["(.*", []],
    ]);
    assert.match(await page.textContent("#status"), /^Nothing matches/);
    await page.fill("#filter", "设定");
    assert.deepEqual(await visible(page, ".overview .point a"), ["setpoint"]);
    await page.fill("#filter", "");
    assert.equal((await visible(page, "h2")).length, await page.locator("h2").count());
  }));

test("the filter finds an address in each form, and in the middle of a value", async () => {
  await withPage(site, "acme.html", {}, async (page) => {
    await assertFinds(page, [
      ...["144", "0x90", "0X0090", "90h", "0090", "40145", "400145", "4x0145", "32"].map((query) => [query, ["limit"]]),
      ["3", ["fan", "total"]],
      ["30004", ["total"]],
      ["00010", ["relay"]],
      ["10001", ["door"]],
      ["310001", ["events"]],
      ["0x1005", ["third"]],
      ["1030", ["motion"]],
      ["0x105", []],
      ["0x113", ["channel.tap"]],
    ]);
    assert.match(await page.textContent("#status"), /channel\[2\]\.tap\[1\] is at holding 275/);
    assert.equal(await page.textContent("#point-channel-tap [name=element] :checked"), "channel[2].tap[1]");
  });
  await withPage(site, "charger.html", {}, (page) =>
    assertFinds(page, [
      ["80", ["bought"]],
      ["79", []],
      ["9014", ["clock"]],
    ]),
  );
});

test("the list of devices searches all of them", () =>
  withPage(site, "index.html", {}, async (page) => {
    assert.deepEqual(await visible(page, ".overview a"), []);
    await page.fill("#filter", "接地");
    assert.deepEqual(await visible(page, "h2"), ["ACME charger"]);
    await page.keyboard.press("Enter");
    await page.waitForURL(/charger\.html#point-alarms$/);
    await page.locator("#point-alarms form").waitFor();
  }));

test("the keyboard alone leads from the filter to a frame", () =>
  withPage(site, "acme.html", {}, async (page) => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const tabTo = async (name) => {
      for (let count = 0; (await focused(page)) !== name; count++) {
        assert.ok(count < 10, `Tab does not reach ${name}`);
        await press("Tab");
      }
    };
    await press("/");
    await page.keyboard.type("channel.");
    await press("ArrowDown", "ArrowDown");
    assert.equal(await focused(page), "channel.exponent");
    await press("ArrowUp", "ArrowUp", "Escape");
    assert.equal(await page.inputValue("#filter"), "");
    await page.keyboard.type("40002");
    await press("Enter");
    await page.waitForFunction(() => document.activeElement.id === "point-setpoint");
    await tabTo("value");
    await page.keyboard.type("21.5");
    await tabTo("unit");
    await page.keyboard.type("17");
    assert.deepEqual(await visible(page, "[data-operation=write] code"), ["11 06 00 01 00 D7 9A C4"]);
    await press(
      "Shift+Tab",
      "ArrowRight",
      "ArrowRight",
      "ArrowRight",
      "ArrowRight",
      "ArrowRight",
      "ArrowRight",
      "ArrowRight",
      "Space",
    );
    assert.equal(await page.textContent("#point-setpoint output"), "47.1 °C raw 471");
    assert.match(await page.textContent("[data-operation=write]"), /out of range: -20.5 to 35.0 °C/);
  }));

test("a link works even if the filter hides what it leads to", () =>
  withPage(site, "charger.html", {}, async (page) => {
    await page.fill("#filter", "limit");
    await page.click("#point-limit a[href='#point-lock']");
    await page.locator("#point-lock form").waitFor();
    assert.equal(await page.inputValue("#filter"), "");
  }));

test("words can be typed in each usual way", () =>
  withPage(site, "charger.html#point-bought", {}, async (page) => {
    const shown = async (words) => {
      await page.fill("[name=words]", words);
      return page.textContent("output");
    };
    for (const words of [
      "86A0 0001",
      "86a0 1",
      "0x86A0, 0x0001",
      "86A00001",
      "86 A0 00 01",
      "01 03 04 86 A0 00 01 12 99",
    ]) {
      assert.equal(await shown(words), "10000.0 kWh raw 100000", words);
    }
    assert.match(await shown("01 03 04 86 A0 00 01 00 00"), /CRC .* is wrong/);
    assert.match(await shown("86A0"), /Give 2 words/);
    assert.match(await shown("186A0 1"), /no word of 16 bits/);
    assert.deepEqual(await visible(page, "[data-operation=write] code"), []);
    await page.selectOption("[name=radix]", "10");
    for (const words of ["34464 1", "-31072 1", "0x86A0 1"])
      assert.equal(await shown(words), "10000.0 kWh raw 100000", words);
  }));

test("frames come as RTU, TCP and ASCII", () =>
  withPage(site, "acme.html#point-setpoint", {}, async (page) => {
    for (const [framing, frame] of [
      ["RTU", "01 03 00 01 00 01 D5 CA"],
      ["TCP", "00 01 00 00 00 06 01 03 00 01 00 01"],
      ["ASCII", ":010300010001FA\\r\\n"],
    ]) {
      await page.selectOption("[name=framing]", framing);
      assert.deepEqual(await visible(page, "[data-operation=read] code"), [frame]);
    }
    for (const unit of ["0", "256", ""]) {
      await page.fill("[name=unit]", unit);
      assert.deepEqual(await visible(page, "[data-operation=read] code"), [], unit);
    }
  }));

test("no write is shown that would clear other values", async () => {
  await withPage(site, "charger.html#point-float", {}, async (page) => {
    const frames = async () => (await visible(page, "[data-operation=write] code")).map((frame) => frame.slice(0, -6));
    await page.fill("[name=value]", "13.8");
    assert.deepEqual(await frames(), ["01 03 00 10 00 03"]);
    await page.fill("[name=present]", "05A0 0000 0078");
    assert.deepEqual(await frames(), ["01 03 00 10 00 03", "01 10 00 10 00 03 06 05 A0 05 64 00 78"]);
  });
  await withPage(site, "acme.html#point-line", {}, async (page) => {
    await page.fill("[name=value]", "baud=b9600");
    assert.match(await page.textContent("output"), /also give: trim/);
    assert.deepEqual(await visible(page, "[data-operation=write] code"), []);
  });
});

test("no page scrolls sideways at 390 px, with every form open", async () => {
  for (const file of readdirSync(site).filter((name) => name.endsWith(".html"))) {
    await withPage(site, file, NARROW, async (page) => {
      await openAll(page);
      assert.equal(await overflow(page), 0, file);
      await page.fill("#filter", "e");
      assert.equal(await overflow(page), 0, `${file}, filtered`);
    });
  }
});

test("the theme follows the system, until the button chooses one", () =>
  withPage(site, "acme.html", { colorScheme: "dark" }, async (page) => {
    const isDark = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor.match(/\d+/)[0] < 128);
    assert.equal(await isDark(), true);
    await page.click("#theme");
    assert.equal(await isDark(), false);
    await page.reload();
    assert.equal(await isDark(), false);
  }));

test("it prints as a whole manual, even while it is filtered", () =>
  withPage(site, "acme.html", { colorScheme: "dark" }, async (page) => {
    await page.fill("#filter", "fan");
    const path = join(newFolder(), "manual.pdf");
    await page.pdf({ path, format: "A4" });
    const [cover, ...sheets] = run("pdftotext", "-layout", path, "-").split("\f").slice(0, -1);
    assert.match(cover, /ACME test controller[^]*Contents[^]*Errata/);
    sheets.forEach((sheet, at) =>
      assert.match(sheet, new RegExp(`ACME test controller +${at + 2} / ${sheets.length + 1}`)),
    );
    assert.match(sheets.join(), /Saves power/);
    assert.doesNotMatch(sheets.join(), /Decode raw words/);
  }));

test("a description's text stays text", async () => {
  const words = `</script></title><img src=x onerror=alert(1)><script>alert(1)</script> "' \${alert(1)} [a](javascript:alert(1)) ${"long".repeat(40)}`;
  const name = "a<b>\"c&'";
  const about = { label: words, doc: words };
  const folder = makeSiteOf({
    format: 1,
    name: "hostile",
    title: words,
    vendor: words,
    doc: words,
    variants: { [name]: about, other: { holding: { constructor: { max: 5 } } } },
    holding: {
      constructor: { address: 0, type: "u16", access: "rw", unit: words, ...about },
      [name]: { address: 1, type: "u16", access: "rw", enum: { 1: { name, ...about } }, ...about },
      温度: {
        address: 2,
        type: "u16",
        count: 2,
        access: "rw",
        flags: { 0: { name, ...about } },
        before_write: [{ write: name, value: name }],
      },
    },
    errata: [words],
  });
  await withPage(folder, "index.html#point-温度", NARROW, async (page) => {
    await page.locator("#point-温度 form").waitFor();
    await openAll(page);
    assert.equal(await page.title(), words);
    assert.deepEqual(await page.$$eval("b, [onerror], main script, [href^=javascript]", (found) => found.length), 0);
    assert.deepEqual(await visible(page, "output"), [`1 ${words}`, `${name} ${words} raw 1`, name]);
    assert.equal(await overflow(page), 0);
    await assertFinds(page, [
      ["a<b>", [name, "温度"]],
      ["constructor", ["constructor"]],
    ]);
  });
});

test("a map of 2,500 points is one page that can be filtered", async (context) => {
  const kinds = [
    { scale: 0.1, unit: "V", min: 0, max: 400 },
    { enum: { 0: "off", 1: "on" }, default: "off" },
    { flags: { 0: "low", 3: "high" } },
  ];
  const point = (n) => [
    `value_${n}`,
    { address: 2 * n, type: "u32", access: "rw", label: `参数${n}`, doc: `What part ${n} is set to.`, ...kinds[n % 3] },
  ];
  const holding = Object.fromEntries(Array.from({ length: 2500 }, (_, n) => point(n)));
  const folder = makeSiteOf({ format: 1, name: "large", protocol: { word_order: "high_first" }, holding });
  await withPage(folder, "index.html", {}, async (page) => {
    // Times are reported and never asserted: they depend on the machine.
    const times = await page.evaluate(async () => {
      const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      await painted();
      const times = { open: Math.round(performance.now()) };
      const box = document.getElementById("filter");
      for (const query of ["v", "value_1", "value_12", "value_123", "0x1001", ""]) {
        const start = performance.now();
        box.value = query;
        box.dispatchEvent(new Event("input"));
        await painted();
        times[query || "cleared"] = Math.round(performance.now() - start);
      }
      return times;
    });
    context.diagnostic(`${statSync(join(folder, "index.html")).size} bytes; in ms: ${JSON.stringify(times)}`);
    await assertFinds(page, [
      ["参数2499", ["value_2499"]],
      ["0x1001", ["value_2048"]],
    ]);
    await page.click("nav a[href='#section-overview']");
    await page.click(".overview a[href='#point-value_2000']");
    await page.locator("#point-value_2000 form").waitFor();
    await page.waitForFunction(
      () => Math.abs(document.getElementById("point-value_2000").getBoundingClientRect().top - 70) < 40,
    );
  });
});
