import { measureInside, report, sizes, withDatabases } from "./tools.js";

export function migrations() {
  return withDatabases(sizes.length, (engines) => {
    for (const [engine, databases] of engines)
      for (const [i, rows] of sizes.entries()) report(`Sync, ${engine}, ${rows} rows`, measureInside("migrations", databases[i], rows));
  });
}
