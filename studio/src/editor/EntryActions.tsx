import { Ellipsis, History } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { collectionOf, path } from "../api/http";
import { useSession } from "../api/queries";
import { fieldValues } from "../schema/lookup";
import type { Model } from "../schema/types";
import { useDeleting } from "../shell/useDeleting";
import { Menu } from "../ui/Menu";
import { confirm } from "../ui/overlays";
import { HistoryDialog } from "./HistoryDialog";
import { PreviewButton } from "./PreviewButton";
import type { Editing, Step } from "./useEditing";

const deleting = { title: "Delete this entry?", detail: "You can bring it back from “Deleted entries”.", action: "Delete" };
const discarding = { title: "Discard the unpublished changes?", detail: "The entry goes back to what is published.", action: "Discard" };

export function EntryActions({
  model,
  editing,
  isBusy,
  run,
  onDeleted,
}: {
  model: Model;
  editing: Editing;
  isBusy: boolean;
  run: (step: Step) => void;
  onDeleted: () => void;
}) {
  const { stored, isDirty } = editing;
  const site = useSession().data?.site;
  const [isLookingBack, setLookingBack] = useState(false);
  const { remove, dialog } = useDeleting(() =>
    collectionOf(model.name)
      .delete(stored?.entry.id ?? "")
      .then(onDeleted),
  );
  const detail = deleting.detail + (stored?.hasUnpublished ? " Its unpublished changes will then be in its history." : "");
  const copy = fieldValues(
    { ...model, fields: model.fields.filter(({ unique, from, stamp }) => !(unique ?? from ?? stamp)) },
    stored?.entry,
  );
  const status = stored?.entry._status;
  const isCurrent = status === "published" && !isDirty && !stored?.hasUnpublished;

  return (
    <>
      {stored && (
        <>
          <button className="icon" aria-label="History" title="History" disabled={isBusy} onClick={() => setLookingBack(true)}>
            <History />
          </button>
          <Menu name="More actions" className="icon" face={<Ellipsis />}>
            {stored.hasUnpublished && (
              <button onClick={() => confirm(discarding, () => editing.run("discard"))}>Discard unpublished changes</button>
            )}
            {status !== "draft" && (
              <button onClick={() => run("unpublish")}>{status === "published" ? "Unpublish" : "Make a draft"}</button>
            )}
            {status !== "archived" && <button onClick={() => run("archive")}>Archive</button>}
            {!model.singleton && (
              <Link to={path`/studio/content/${model.name}/new`} state={{ copy }}>
                Duplicate
              </Link>
            )}
            <button onClick={() => confirm({ ...deleting, detail }, remove)}>Delete</button>
          </Menu>
          {dialog}
          {isLookingBack && (
            <HistoryDialog
              model={model}
              entry={stored.entry}
              isDirty={isDirty}
              onRestore={(restore) => editing.run({ restore })}
              onClose={() => setLookingBack(false)}
            />
          )}
        </>
      )}
      {site && model.preview && <PreviewButton site={site.url} model={model} editing={editing} isBusy={isBusy} />}
      <button disabled={isBusy || (stored && !isDirty)} onClick={() => run("save")}>
        Save draft
      </button>
      <button className="primary" disabled={isBusy || isCurrent} onClick={() => run("publish")}>
        Publish
      </button>
    </>
  );
}
