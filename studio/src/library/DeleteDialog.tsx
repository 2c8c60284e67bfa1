import { useMutation } from "@tanstack/react-query";
import { path, send, statusOf } from "../api/http";
import { queries } from "../api/queries";
import { filenameOf, type UsedAsset } from "../assets/asset";
import { Dialog } from "../ui/Dialog";
import { count } from "../ui/format";
import { Problem } from "../ui/Notice";
import { toast } from "../ui/overlays";
import { Uses } from "./Uses";

/** It forces only once it has shown uses. If there are some that it did not know of, the server refuses, and they appear. */
export function DeleteDialog({ asset, onDeleted, onClose }: { asset: UsedAsset; onDeleted: () => void; onClose: () => void }) {
  const address = path`/api/assets/${asset.name}`;
  const isUsed = asset.uses > 0;
  const deleting = useMutation({
    mutationFn: () => send("DELETE", address, { query: { force: isUsed || undefined } }),
    onError: () => queries.invalidateQueries({ queryKey: [address] }),
    onSuccess: () => {
      // The lists would ask for its thumbnail until they were read again.
      queries.removeQueries({ queryKey: ["/api/assets"] });
      toast("Deleted");
      onDeleted();
    },
  });
  return (
    <Dialog title={`Delete ${filenameOf(asset)}?`} onClose={onClose}>
      {isUsed && (
        <>
          <p>It is still used in {count(asset.uses, "place")}, where its address will lead nowhere:</p>
          <Uses asset={asset} />
        </>
      )}
      <p>The file is erased for good. History cannot bring it back.</p>
      <Problem error={isUsed && statusOf(deleting.error) === 409 ? null : deleting.error} />
      <div className="actions">
        <button onClick={onClose}>Cancel</button>
        <button className="danger" disabled={deleting.isPending} onClick={() => deleting.mutate()}>
          {isUsed ? "Delete anyway" : "Delete"}
        </button>
      </div>
    </Dialog>
  );
}
