import { useState } from "react";
import { path, QuoinError, send } from "../api/http";
import { useAction } from "../api/queries";
import { type Asset, filenameOf, hasPicture, type UsedAsset } from "../assets/asset";
import { AssetPicker } from "../assets/AssetPicker";
import { AssetSummary } from "../assets/AssetSummary";
import { DropZone } from "../assets/DropZone";
import { type Upload, upload } from "../assets/upload";
import { UploadProblem } from "../assets/UploadProblem";
import { EntryName } from "../shell/EntryName";
import { Dialog } from "../ui/Dialog";
import { count } from "../ui/format";
import { Problem } from "../ui/Notice";
import { toast } from "../ui/overlays";

interface Props {
  asset: UsedAsset;
  onReplaced: (successor: Asset) => void;
  onClose: () => void;
}

export function ReplaceDialog({ asset, onReplaced, onClose }: Props) {
  const [successor, setSuccessor] = useState<Asset>();
  return (
    <Dialog key={successor?.name} title={`Replace ${filenameOf(asset)} everywhere`} isWide={!successor} onClose={onClose}>
      {successor ? (
        <Confirmation asset={asset} successor={successor} onReplaced={onReplaced} onBack={() => setSuccessor(undefined)} />
      ) : (
        <Choice asset={asset} onChosen={setSuccessor} />
      )}
    </Dialog>
  );
}

function Choice({ asset, onChosen }: { asset: Asset; onChosen: (successor: Asset) => void }) {
  const uploading = useAction(async (chosen: Upload) => {
    const uploaded = await upload(chosen);
    if (uploaded.name === asset.name) throw new Error(`${chosen.file.name} is the same file.`);
    onChosen(uploaded);
  });
  return (
    <>
      <DropZone isBusy={uploading.isPending} onFiles={([file]) => file && uploading.mutate({ file, isPrivate: asset.private })} />
      <UploadProblem error={uploading.error} upload={uploading.variables} onRetry={uploading.mutate} />
      <AssetPicker rules={{ isImage: hasPicture(asset) }} except={asset.name} onPick={onChosen} />
    </>
  );
}

function Confirmation({ asset, successor, onReplaced, onBack }: Omit<Props, "onClose"> & { successor: Asset; onBack: () => void }) {
  const replacing = useAction(async () => {
    const { entries } = await send<{ entries: number }>("POST", path`/api/assets/${asset.name}/replace`, {
      json: { with: successor.name },
    });
    toast(`Replaced in ${count(entries, "entry", "entries")}`);
    onReplaced(successor);
  });
  const refuser = replacing.error instanceof QuoinError ? replacing.error.errors[0]?.entry : undefined;
  return (
    <>
      <AssetSummary asset={successor} />
      <p>
        This file takes over in {count(asset.uses, "place")}. Published entries change at once. {filenameOf(asset)} stays in the library.
      </p>
      {asset.private && !successor.private && <p className="notice">The old file is private, and this one is not.</p>}
      {!asset.private && successor.private && (
        <p className="notice">This file is private, so a site can show it only by a signed address.</p>
      )}
      <Problem error={replacing.error}>
        {refuser && (
          <span>
            In <EntryName id={refuser} isLink />
          </span>
        )}
      </Problem>
      <div className="actions">
        <button onClick={onBack}>Choose another</button>
        <button className="primary" disabled={replacing.isPending} onClick={() => replacing.mutate()}>
          Replace
        </button>
      </div>
    </>
  );
}
