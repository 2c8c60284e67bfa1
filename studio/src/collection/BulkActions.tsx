import { send } from "../api/http";
import { useAction } from "../api/queries";
import type { Entry, Model } from "../schema/types";
import { useDeleting } from "../shell/useDeleting";
import { count } from "../ui/format";
import { confirm } from "../ui/overlays";

export function BulkActions({ model, entries, onDone }: { model: Model; entries: Entry[]; onDone: () => void }) {
  const run = async (operation: object) => {
    const operations = entries.map((entry) => ({ ...operation, model: model.name, id: entry.id, ifMatch: entry._rev }));
    await send("POST", "/api/batch", { json: { operations } });
    onDone();
  };
  const publish = useAction(() => run({ op: "publish" }), "Published");
  const unpublish = useAction(() => run({ op: "update", data: { _status: "draft" } }), "Unpublished");
  const { remove, dialog } = useDeleting(() => run({ op: "delete" }));
  if (entries.length === 0) return null;

  const question = {
    title: `Delete ${count(entries.length, "entry", "entries")}?`,
    detail: "You can bring them back from “Deleted entries”.",
    action: "Delete",
  };
  return (
    <div className="bulk" role="group" aria-label="Selected entries">
      <span>{entries.length} selected</span>
      <button onClick={() => publish.mutate()}>Publish</button>
      <button onClick={() => unpublish.mutate()}>Unpublish</button>
      <button onClick={() => confirm(question, remove)}>Delete</button>
      {dialog}
    </div>
  );
}
