import "./schema.css";
import { useState } from "react";
import { type Page as Listed, useGet } from "../api/queries";
import type { SourceFile } from "../schema/types";
import { type PlanStep, useProject } from "../shell/useProject";
import { Code } from "../ui/Code";
import { formatDate, label } from "../ui/format";
import { Empty, Pending } from "../ui/Notice";
import { Page, Tabs } from "../ui/Page";
import { Table } from "../ui/Table";
import { Diagram } from "./Diagram";
import { PendingChanges } from "./PendingChanges";

export function SchemaPage() {
  const { schema, dev } = useProject();
  const { version = 0, files = [] } = schema.data ?? {};
  return (
    <Page title="Schema" beside={version > 0 && <span className="hint">Version {version}</span>}>
      {dev && <PendingChanges dev={dev} />}
      {version === 0 ? (
        <Empty title="No schema yet">
          <p>
            Write a schema file, and run <code>quoin sync</code>.
          </p>
        </Empty>
      ) : (
        <Tabs
          base="/studio/schema"
          views={{
            source: ["Source", files.map((file) => <Code key={file.path} name={file.path} text={file.text} isFile />)],
            diagram: ["Diagram", <Diagram />],
            types: ["TypeScript", <Generated key="types" version={version} extension=".ts" />],
            json: ["JSON Schema", <Generated key="json" version={version} extension=".json" />],
            history: ["History", <SyncHistory version={version} />],
          }}
        />
      )}
    </Page>
  );
}

function Generated({ version, extension }: { version: number; extension: string }) {
  const generated = useGet<{ files: SourceFile[] }>("/api/schema/generated", undefined, { version });
  const [chosen, setChosen] = useState("types.ts");
  const files = generated.data?.files.filter((file) => file.path.endsWith(extension));
  const file = files?.find((file) => file.path === chosen) ?? files?.[0];
  if (!files) return <Pending query={generated} />;
  return (
    <>
      <select aria-label="File" className="fit" value={file?.path} onChange={(event) => setChosen(event.target.value)}>
        {files.map(({ path }) => (
          <option key={path}>{path}</option>
        ))}
      </select>
      {file && <Code name={file.path} text={file.text} isFile />}
    </>
  );
}

interface Sync {
  version: number;
  kind: string;
  appliedAt: string;
  actor: string;
  operations: PlanStep[];
}

function SyncHistory({ version }: { version: number }) {
  const history = useGet<Listed<Sync>>("/api/schema/history", undefined, { version });
  return (
    <Table
      list={{ data: history.data?.items, error: history.error, refetch: history.refetch }}
      empty={["No syncs yet", "Each change to the schema is listed here."]}
      columns={{
        Version: (sync) => sync.version,
        Kind: (sync) => label(sync.kind),
        Changes: (sync) => sync.operations.map((step, i) => <div key={i}>{step.description}</div>),
        Applied: (sync) => formatDate(sync.appliedAt),
        By: (sync) => sync.actor,
      }}
    />
  );
}
