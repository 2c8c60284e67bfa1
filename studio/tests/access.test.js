import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { suite } from "./support/suite.js";

let hookStatus = 410;
const receiver = createServer((_, response) => response.writeHead(hookStatus, { Connection: "close" }).end());
await once(receiver.listen(0, "127.0.0.1").unref(), "listening");
const hook = {
  url: `http://127.0.0.1:${receiver.address().port}/hook`,
  secret: "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
  disableOnGone: true,
};
const flow = suite({
  template: "blog",
  command: "serve",
  files: { "quoin.json": JSON.stringify({ webhooks: [hook] }) },
  env: { QUOIN_LLM: "sample" },
});
const password = "correct horse battery";

async function signIn({ field, press }, email, typed = password) {
  await field("Email").fill(email);
  await field("Password").fill(typed);
  await press("Sign in");
}

flow("the printed link works once, and its cookie is out of reach of scripts and other sites", async ({ page, link, url, newTab }) => {
  const [cookie] = await page.context().cookies();
  assert.equal(cookie.httpOnly, true);
  assert.match(cookie.sameSite, /Lax|Strict/);
  const forged = await fetch(`${url}/api/content/Author`, {
    method: "POST",
    headers: { Cookie: `${cookie.name}=${cookie.value}` },
    body: '{"name":"x"}',
  });
  assert.equal(forged.status, 403);

  const late = await newTab();
  await late.page.goto(link);
  await late.sees("That link has been used");
  await late.look("sign-in");
});

flow(
  "an admin adds an editor, who signs in, is kept out of the developer tab, and signs out",
  async ({ page, press, field, sees, look, newTab, run }) => {
    await page.goto("/studio/developer/accounts");
    await sees("No accounts yet");
    await press("New account");
    await field("Email").fill("editor@example.com");
    await page.getByLabel("Role").selectOption("editor");
    await field("Password").fill(password);
    await look("account-dialog");
    await press("Save account");
    await page.getByRole("cell", { name: "editor@example.com" }).waitFor();
    await look("accounts");
    assert.match(run(["user", "list"]), /editor@example\.com/);

    const editor = await newTab();
    await editor.page.goto("/studio/developer");
    await signIn(editor, "editor@example.com", "not the password");
    await editor.page.getByRole("alert").waitFor();
    await signIn(editor, "Editor@Example.com");
    await editor.sees("Only admins can see this");
    assert.equal((await editor.page.request.get("/api/tokens")).status(), 403);
    await editor.press(/^Account/);
    await editor.press("Sign out");
    await editor.sees("Sign in to Quoin");
    assert.equal((await editor.page.request.get("/api/content/Post")).status(), 401);
    editor.expectErrors(/status of 401/);
  },
);

flow("unsaved work survives the end of a session", async ({ run, newTab, api }) => {
  run(["user", "add", "late@example.com", "--password-stdin"], password);
  const tab = await newTab();
  await tab.page.goto("/studio/content/Author/new");
  await signIn(tab, "late@example.com");
  await tab.field("Name").fill("Kept");
  run(["user", "password", "late@example.com", "--password-stdin"], `new ${password}`);
  await tab.press("Save draft");
  await tab.sees("Your session has ended");
  await signIn(tab, "late@example.com", `new ${password}`);
  await tab.press("Save draft");
  await tab.page.waitForURL(/entries/);
  assert.equal((await api("GET", "/api/content/Author")).items.at(-1).name, "Kept");
  tab.expectErrors(/status of 401/);
});

flow("guessing a password is throttled", async ({ url }) => {
  const statuses = [];
  while (statuses.length < 30 && !statuses.includes(429)) {
    const body = JSON.stringify({ email: "nobody@example.com", password: "a wrong guess" });
    statuses.push((await fetch(`${url}/api/session`, { method: "POST", headers: { "X-Quoin-Csrf": "1" }, body })).status);
  }
  assert.deepEqual([...new Set(statuses)], [401, 429]);
});

flow("a token is shown once, works, and stops when revoked", async ({ page, url, press, field, sees, look }) => {
  await page.goto("/studio/developer");
  await press("New token");
  await field("Name").fill("Website");
  await look("token-dialog");
  await press("Create token");
  const token = await page.locator("dialog pre").textContent();
  const read = async () => (await fetch(`${url}/api/content/Post`, { headers: { Authorization: `Bearer ${token}` } })).status;
  assert.equal(await read(), 200);
  await page.keyboard.press("Escape");
  await page.getByRole("row", { name: "Website" }).getByRole("button").click();
  await press("Revoke");
  await sees("Revoked");
  assert.equal(await read(), 401);
  await look("tokens");
});

flow(
  "the developer tab shows the API, deliveries and jobs, and sample text is called a placeholder",
  async ({ page, api, follow, press, sees, look }) => {
    await api("POST", "/api/compose/Author", { prompt: "A potter" });
    await page.goto("/studio/developer/api");
    await sees("client.post.findMany");
    await sees("./generated/laizy/index.js");
    await look("api");
    while (!(await api("GET", "/api/webhooks")).items[0].disabledAt) await page.waitForTimeout(50);
    await follow("Webhooks");
    await sees("entry.created");
    await sees("said that it is gone");
    await look("webhooks");
    hookStatus = 204;
    await press("Turn on");
    await page.getByText("said that it is gone").waitFor({ state: "detached" });
    await follow("Jobs");
    await sees("A potter");
    await look("jobs");
    await page.getByRole("cell").getByRole("link").click();
    await sees("Placeholder content");
  },
);
