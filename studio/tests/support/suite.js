import { after, before, test } from "node:test";
import { launch, openTab } from "./browser.js";
import { startProject } from "./project.js";

/** One project and one tab, signed in by the printed link, for a file's flows. A flow fails on any console error that it did not expect. */
export function suite(options) {
  const shared = {};
  before(async () => {
    [shared.project, shared.browser] = await Promise.all([startProject(options), launch()]);
    shared.newTab = () => openTab(shared.browser, shared.project);
    shared.tab = await shared.newTab();
    await shared.tab.page.goto(shared.project.link);
  });
  after(() => Promise.all([shared.browser?.close(), shared.project?.stop()]));

  return (name, walk) =>
    test(name, async () => {
      await walk({ ...shared.project, ...shared.tab, newTab: shared.newTab });
      shared.tab.expectErrors();
    });
}
