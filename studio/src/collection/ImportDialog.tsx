import { useState } from "react";
import { path, send } from "../api/http";
import { useAction } from "../api/queries";
import { labelOf } from "../schema/labels";
import type { Model } from "../schema/types";
import { submitting } from "../ui/browser";
import { Dialog } from "../ui/Dialog";
import { count } from "../ui/format";
import { Problem } from "../ui/Notice";
import { toast } from "../ui/overlays";

interface Summary {
  created: number;
  updated: number;
  unchanged: number;
}

const andUnchanged = ({ unchanged }: Summary) => (unchanged > 0 ? `, ${unchanged.toLocaleString()} unchanged` : "");

/** A file is first checked, and imported only after its outcome has been shown. */
export function ImportDialog({ model, onClose }: { model: Model; onClose: () => void }) {
  const [file, setFile] = useState<File>();
  const run = useAction(async ({ dryRun, fields }: { dryRun: boolean; fields: Record<string, string> }) => {
    const query = { ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value)), filename: file?.name, dryRun };
    const summary = await send<Summary>("POST", path`/api/content/${model.name}/import`, { body: file, query });
    if (!dryRun) {
      toast(`Imported ${count(summary.created + summary.updated, "entry", "entries")}${andUnchanged(summary)}`);
      onClose();
    }
    return summary;
  });
  const keys = ["id", ...model.fields.filter((field) => field.unique).map((field) => field.name)];

  return (
    <Dialog title={`Import into ${labelOf(model)}`} onClose={onClose}>
      <form className="stack" onChange={run.reset} onSubmit={submitting((fields) => run.mutate({ dryRun: !run.data, fields }))}>
        <label>
          CSV, JSON or JSON Lines file
          <input type="file" accept=".csv,.tsv,.json,.jsonl,.ndjson,.txt" required onChange={(event) => setFile(event.target.files?.[0])} />
        </label>
        <Choice
          name="upsert"
          title="Existing entries"
          options={{ "": "Only add new entries", ...Object.fromEntries(keys.map((key) => [key, `Update those with the same ${key}`])) }}
        />
        <Choice name="status" title="Status" options={{ "": "As in the file, else draft", published: "Published", draft: "Draft" }} />
        <div className="pair">
          <Choice name="dateOrder" title="Dates" options={{ "": "Work it out", dmy: "Day first", mdy: "Month first" }} />
          <Choice name="decimal" title="Decimals" options={{ "": "Work it out", dot: "1.5", comma: "1,5" }} />
        </div>
        <Problem error={run.error} />
        {run.data && (
          <p className="notice" role="status">
            The file is valid: {run.data.created.toLocaleString()} to add, {run.data.updated.toLocaleString()} to update
            {andUnchanged(run.data)}.
          </p>
        )}
        <div className="actions">
          <button className="primary" disabled={run.isPending}>
            {run.data ? "Import" : "Check file"}
          </button>
        </div>
      </form>
    </Dialog>
  );
}

function Choice({ name, title, options }: { name: string; title: string; options: Record<string, string> }) {
  return (
    <label>
      {title}
      <select name={name}>
        {Object.entries(options).map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}
