// What the tests of the HTML references share: making a site, and opening it in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

const { chromium } = createRequire(import.meta.url)("playwright-core");

export const run = (program, ...words) => execFileSync(program, words, { encoding: "utf8", maxBuffer: 2 ** 30 });
export const newFolder = () => mkdtempSync(join(process.env.SITE_WORK, "site-"));

/** The bundled devices, and two descriptions that use every key. */
export const DESCRIPTIONS = [
  ...readdirSync("devices")
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => `devices/${name}`),
  "codegen/tests/publishing/every_feature.yaml",
  "codegen/tests/publishing/new_keys.yaml",
];

/** The folder of a site made from these files. */
export function makeSite(paths) {
  const folder = newFolder();
  run("modbind", "docs", ...paths, "--out", folder, "--format", "html");
  return folder;
}

export function makeSiteOf(description) {
  const path = join(newFolder(), "device.yaml");
  writeFileSync(path, JSON.stringify(description, null, 1));
  return makeSite([path]);
}

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? run("sh", "-c", "command -v chromium").trim(),
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ],
});
after(() => browser.close());

/** Runs `use` on a page. It fails if a script throws, a file is absent, or anything is not from disk. */
export async function withPage(folder, address, options, use) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  page.setDefaultTimeout(120_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on(
    "requestfailed",
    (request) => request.failure().errorText !== "net::ERR_ABORTED" && faults.push(`no ${request.url()}`),
  );
  page.on("request", (request) => request.url().startsWith("file:") || faults.push(`asked for ${request.url()}`));
  page.on("dialog", (dialog) => faults.push("a dialog opened") && dialog.dismiss());
  try {
    await page.goto(`${pathToFileURL(folder)}/${address}`);
    await use(page);
  } finally {
    await page.close();
    assert.deepEqual(faults, []);
  }
}
