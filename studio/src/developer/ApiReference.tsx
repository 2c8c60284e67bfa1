import { useState } from "react";
import { baseUrl } from "../api/base";
import { path } from "../api/http";
import { useSchema } from "../schema/lookup";
import { useProject } from "../shell/useProject";
import { Code } from "../ui/Code";
import { Empty } from "../ui/Notice";
import { Table } from "../ui/Table";
import { titleField } from "../values/title";

const routes = [
  ["GET", "", "A page of entries. Takes where, search, orderBy, select, include, limit and cursor"],
  ["GET", "/count", "How many match"],
  ["POST", "", "Create a draft"],
  ["GET", "/{id}", "One entry"],
  ["PATCH", "/{id}", "Change fields. With draft=true, readers do not see it yet"],
  ["POST", "/{id}/publish", "Publish"],
  ["GET", "/{id}/revisions", "The history"],
  ["DELETE", "/{id}", "Delete"],
] as const;

export function ApiReference() {
  const collections = useSchema().models.filter((model) => model.stored);
  const files = useProject().schema.data?.files ?? [];
  const [chosen, setChosen] = useState<string>();
  const model = collections.find(({ name }) => name === chosen) ?? collections[0];
  if (!model) return <Empty title="No collections yet" />;

  const api = path`/api/content/${model.name}`;
  const curl = `curl -H "Authorization: Bearer $QUOIN_TOKEN"`;
  const title = titleField(model)?.name;
  const folder = files.some((file) => /\.laizy$/i.test(file.path)) ? "generated/laizy" : "generated/quoin";
  const client = [
    `// "quoin generate" writes to this folder, unless quoin.json sets "output".`,
    `import { QuoinClient } from "./${folder}/index.js";`,
    "",
    `const client = new QuoinClient({ baseUrl: "${baseUrl}", apiToken: process.env.QUOIN_TOKEN });`,
    `const newest = await client.${model.name.charAt(0).toLowerCase()}${model.name.slice(1)}.findMany({ orderBy: "-createdAt", limit: 10${title ? `, select: { ${title}: true }` : ""} });`,
  ];
  const agent = { mcpServers: { quoin: { type: "http", url: `${baseUrl}/mcp`, headers: { Authorization: "Bearer TOKEN" } } } };

  return (
    <>
      <div className="spread">
        <select aria-label="Collection" className="fit" value={model.name} onChange={(event) => setChosen(event.target.value)}>
          {collections.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <a className="button" href={`${baseUrl}/api/openapi.json`} download>
          Download OpenAPI
        </a>
      </div>
      <Table
        list={{ data: [...routes], error: null, refetch: () => undefined }}
        empty={["", ""]}
        columns={{
          Route: ([method, rest]) => (
            <code>
              {method} {api}
              {rest}
            </code>
          ),
          Purpose: ([, , purpose]) => purpose,
        }}
      />
      <Code name="Read with curl" text={`${curl} "${baseUrl}${api}?limit=10"`} />
      <Code name="Read with TypeScript" text={client.join("\n")} />
      <Code
        name="Compose a draft"
        text={`${curl} --json '{"prompt": "Write about tides"}' "${baseUrl}${path`/api/compose/${model.name}`}"`}
      />
      <Code name="Connect an agent by MCP" text={JSON.stringify(agent, null, 2)} />
    </>
  );
}
