import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import axe from "axe-core";
import { chromium } from "playwright-core";

export function launch() {
  const executablePath = [process.env.CHROMIUM, "/usr/bin/chromium", "/usr/bin/chromium-browser", "/usr/bin/google-chrome"].find(
    (path) => path && existsSync(path),
  );
  assert.ok(executablePath, 'Chromium is missing. Install it with "apt-get install chromium", or set CHROMIUM to its path.');
  return chromium.launch({ executablePath });
}

const sizes = { wide: { width: 1280, height: 800 }, narrow: { width: 390, height: 780 } };
const ways = ["narrow light", "wide dark", "narrow dark", "wide light"].map((way) => way.split(" "));

/** A browser profile of its own, with shorthands for what a person does. */
export async function openTab(browser, project) {
  const context = await browser.newContext({
    baseURL: project.url,
    viewport: sizes.wide,
    timezoneId: "Europe/Berlin",
    locale: "en-GB",
    reducedMotion: "reduce",
  });
  const page = await context.newPage();
  page.setDefaultTimeout(Number(process.env.PATIENCE ?? 30_000));
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  page.on(
    "request",
    (request) => /^http/.test(request.url()) && !request.url().startsWith(project.url) && errors.push(`Loaded ${request.url()}`),
  );
  page.on("dialog", (dialog) => dialog.accept());

  const named = (role, name) => page.getByRole(role, { name, exact: typeof name === "string" });
  return {
    page,
    named,
    press: (name) => named("button", name).last().click(),
    follow: (name) => named("link", name).first().click(),
    field: (name) => page.getByLabel(name, { exact: true }),
    sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),

    /** Chromium logs each refused request as an error, so a test names those that it provokes. */
    expectErrors(...patterns) {
      const logged = errors.splice(0);
      assert.deepEqual(
        logged.filter((error) => !patterns.some((pattern) => pattern.test(error))),
        [],
      );
    },

    /** Checks the page in both themes and at both widths. With SCREENSHOTS set to a folder, it also saves all four pictures there. */
    async look(name) {
      await page.locator(".loading").first().waitFor({ state: "detached" });
      if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
      const show = async ([size, colorScheme]) => {
        await page.setViewportSize(sizes[size]);
        await page.emulateMedia({ colorScheme });
      };
      for (const way of process.env.SCREENSHOTS ? ways : []) {
        await show(way);
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${way.join("-")}.png` });
      }
      for (const [size, colorScheme] of ways.slice(-2)) {
        await show([size, colorScheme]);
        const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
        const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
        assert.deepEqual(
          serious.map(({ id, nodes }) => `${name}, ${size}: ${id} at ${nodes[0].html}`),
          [],
        );
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is wider than a ${size} screen`);
      }
    },
  };
}
