import type { Model } from "../schema/types";
import { Dialog } from "../ui/Dialog";
import { label } from "../ui/format";
import { changedValues } from "./changes";
import { Diff } from "./Diff";
import type { Editing } from "./useEditing";

export function ConflictDialog({ model, editing: { conflict, stored, changes } }: { model: Model; editing: Editing }) {
  if (!conflict || !stored) return null;
  const contested = Object.keys(changedValues(model, stored.entry, conflict.theirs)).filter((name) => Object.hasOwn(changes, name));
  return (
    <Dialog title="Someone else saved first" isWide onClose={conflict.dismiss}>
      <p>This is what they changed while you were editing:</p>
      <Diff model={model} before={stored.entry} after={conflict.theirs} />
      <p className="notice">
        {contested.length > 0
          ? `Saving yours replaces their ${contested.map(label).join(", ")}. Their other changes stay.`
          : "You changed different fields, so saving yours keeps all of theirs."}
      </p>
      <div className="actions">
        <button onClick={conflict.dismiss}>Go on editing</button>
        <button onClick={conflict.takeTheirs}>Drop mine</button>
        <button className="primary" onClick={conflict.keepMine}>
          Save mine
        </button>
      </div>
    </Dialog>
  );
}
