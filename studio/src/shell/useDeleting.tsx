import { useState } from "react";
import { QuoinError } from "../api/http";
import { useAction } from "../api/queries";
import { Dialog } from "../ui/Dialog";
import { toast } from "../ui/overlays";
import { EntryName } from "./EntryName";

/** A delete, and the dialog to render for it, which names the entries that stand in its way. */
export function useDeleting(run: () => Promise<unknown>) {
  const [holders, setHolders] = useState<string[]>();
  const action = useAction(async () => {
    try {
      await run();
      toast("Deleted");
    } catch (error) {
      const ids = error instanceof QuoinError ? error.errors.flatMap(({ entry }) => entry ?? []) : [];
      if (ids.length > 0) setHolders([...new Set(ids)]);
      else toast((error as Error).message, "bad");
    }
  });
  const dialog = holders && (
    <Dialog title="Still in use" onClose={() => setHolders(undefined)}>
      <p>Nothing was deleted, because other entries refer to it. Change or delete those first:</p>
      <ul>
        {holders.map((id) => (
          <li key={id}>
            <EntryName id={id} isLink />
          </li>
        ))}
      </ul>
    </Dialog>
  );
  return { remove: () => action.mutate(), dialog };
}
