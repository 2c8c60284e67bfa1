import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { suite } from "./support/suite.js";

const flow = suite({
  files: { "laizy/schema.laizy": "model Product { name: String { required, searchable }  price: Float  inStock: Boolean }" },
});
const csv = (text) => ({ name: "products.csv", mimeType: "text/csv", buffer: Buffer.from(text) });

flow("a file is checked, then imported into an empty collection", async ({ page, press, sees, look, expectErrors }) => {
  await sees("No entries yet");
  await look("collection-empty");
  await press("Import a file");
  await page.locator("input[type=file]").setInputFiles(csv("name,price\nLamp,cheap\n"));
  await press("Check file");
  await sees('"cheap" is not a number');
  await look("import-failed");
  expectErrors(/status of 422/);

  const rows = Array.from({ length: 60 }, (_, i) => `${i % 2 ? "Oak table" : "Lamp"} ${i},${i},${i % 3 === 0}`);
  await page.locator("input[type=file]").setInputFiles(csv(["name,price,inStock", ...rows].join("\n")));
  await press("Check file");
  await sees("60 to add, 0 to update.");
  await press("Import");
  await page.getByText("60 entries", { exact: true }).waitFor();
});

flow("an import says how many entries it leaves unchanged", async ({ page, api, press, sees, look }) => {
  const { items } = await api("GET", "/api/content/Product?limit=2");
  await press(/^More/);
  await press(/^Import/);
  await page.locator("input[type=file]").setInputFiles(csv(["id,name", ...items.map(({ id, name }) => `${id},${name}`)].join("\n")));
  await page.getByLabel("Existing entries").selectOption("id");
  await press("Check file");
  await sees("0 to add, 0 to update, 2 unchanged.");
  await look("import-unchanged");
  await press("Import");
  await sees("Imported 0 entries, 2 unchanged");
});

flow("search, filters, sorting and the page are all in the address", async ({ page, press, field, sees, look, named }) => {
  const firstIs = (name) => page.locator("tbody tr").first().getByRole("link", { name, exact: true }).waitFor();
  await press("Price");
  await firstIs("Lamp 0");
  await press("Next");
  await firstIs("Lamp 50");
  await press("Previous");
  await field("Search").fill("oak");
  await firstIs("Oak table 1");
  await press("Filter");
  await page.getByLabel("Field").selectOption("price");
  await page.getByLabel("Condition").selectOption("gte");
  await field("Value").fill("50");
  await press("Add filter");
  await page.reload();
  await firstIs("Oak table 51");
  await sees("5 entries");
  await look("collection-filtered");
  await named("combobox", "Status").selectOption("published");
  await sees("No entries match");
});

flow(
  "selected entries are published, deleted and restored, and all are exported",
  async ({ page, api, press, follow, field, sees, look }) => {
    await page.goto("/studio/content/Product?sort=price");
    await field("Select Lamp 0").check();
    await field("Select Oak table 1").check();
    await look("collection-selected");
    await press("Publish");
    await page.locator("tbody").getByText("Published").nth(1).waitFor();
    assert.equal((await api("GET", '/api/content/Product/count?where={"_status":"published"}')).count, 2);

    await field("Select Lamp 2").check();
    await press("Delete");
    await press("Delete");
    await sees("59 entries");
    await press("More actions");
    const [download] = await Promise.all([page.waitForEvent("download"), follow("Export all as CSV")]);
    assert.equal(
      readFileSync(await download.path(), "utf8")
        .trim()
        .split("\n").length,
      60,
    );

    await press("More actions");
    await follow("Deleted entries");
    await sees("Lamp 2");
    await look("deleted");
    await press("Restore");
    await sees("Nothing has been deleted");
  },
);

flow("Shift selects a range of rows, and the choice of columns is kept", async ({ page, press, field, named, sees, look }) => {
  await page.goto("/studio/content/Product?sort=price");
  await field("Select Oak table 1").check();
  await field("Select Lamp 4").click({ modifiers: ["Shift"] });
  await sees("4 selected");
  await press("Columns");
  await named("checkbox", "In stock").uncheck();
  await look("columns");
  await page.reload();
  await named("columnheader", "Price").waitFor();
  assert.equal(await named("columnheader", "In stock").count(), 0);
});

flow("an address that names nothing says so", async ({ page, follow, sees, look, expectErrors }) => {
  await page.goto("/studio/content/Nope");
  await sees("no collection “Nope”");
  await page.goto("/studio/content/Product?sort=nope");
  await page.getByRole("alert").waitFor();
  await look("collection-failed");
  await follow("Show all");
  await sees("Oak table 59");
  expectErrors(/status of 400/);
});

flow("the schema tab shows the source, a diagram, types and history", async ({ page, write, follow, press, sees, look }) => {
  write(
    "laizy/more.laizy",
    "// Who sells what.\nmodel Shop { name: String { required }  address: Address  products: Product[] }\nmodel Address @embedded { city: String }",
  );
  await page.goto("/studio/schema");
  await sees("Who sells what");
  await look("schema-source");
  await follow("Diagram");
  await page.locator("polyline.reference").waitFor({ state: "attached" });
  await look("schema-diagram");
  await follow("TypeScript");
  await sees("export interface Shop");
  const [download] = await Promise.all([page.waitForEvent("download"), press("Download types.ts")]);
  assert.match(readFileSync(await download.path(), "utf8"), /interface Product/);
  await follow("JSON Schema");
  await sees('"properties"');
  await follow("History");
  await sees("Create the collection Shop");
  await look("schema-history");
});

flow("under dev, errors and a waiting plan are shown, and Apply applies it", async ({ api, write, press, sees, look }) => {
  write("laizy/schema.laizy", "model Product { name: Strin }");
  await sees("The saved schema has errors");
  await look("schema-errors");
  write("laizy/schema.laizy", "model Product { name: String { required, searchable }  inStock: Boolean }");
  await sees("60 values lost");
  await look("schema-plan");
  await press("Apply");
  await press("Apply");
  await sees("Version 3");
  assert.equal("price" in (await api("GET", "/api/content/Product")).items[0], false);
});
