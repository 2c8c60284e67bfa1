// Retakes the README's pictures: npm run pictures. The LLM is the tests' fake, so they come out the same each time.
import { join } from "node:path";
import { repository } from "../tests/executable.js";
import { launch, openTab } from "./tests/support/browser.js";
import { deck } from "./tests/support/deck.js";
import { startProject } from "./tests/support/project.js";

async function take(name, template, arrange) {
  const [project, browser] = await Promise.all([startProject({ template }), launch()]);
  try {
    const tab = await openTab(browser, project);
    await tab.page.goto(project.link);
    await arrange({ ...project, ...tab });
    await tab.page.screenshot({ path: join(repository, "docs", `${name}.png`) });
  } finally {
    await Promise.all([browser.close(), project.stop()]);
  }
}

await take("studio", "blog", async ({ llm, follow, field, press, named }) => {
  await follow("Your blog is running");
  llm.answer({ summary: "What is here already, and the three things to try first." });
  await field("What to write").selectOption("summary");
  await field("Prompt").fill("Make it more concrete");
  await press("Revise");
  await named("button", "Accept").waitFor();
});

await take("app", "presentation", async ({ page, llm, field, press, named }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto("/app/Deck");
  llm.answer(deck);
  await field("Prompt").fill("A five-minute talk about tides");
  await press("Send");
  await named("button", "Share").waitFor();
  await page.locator(".slide").first().waitFor();
});
