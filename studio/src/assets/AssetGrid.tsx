import { FileText } from "lucide-react";
import { addressOf } from "../api/base";
import { usePages } from "../api/queries";
import { formatSize } from "../ui/format";
import { FileLink } from "../ui/Media";
import { Empty, Pending } from "../ui/Notice";
import { ShowMore } from "../ui/Table";
import type { Asset } from "./DropZone";

const isImage = (asset: Asset) => asset.contentType.startsWith("image/");

export function AssetGrid({ onlyImages, action, onPick }: { onlyImages?: boolean; action: string; onPick: (asset: Asset) => void }) {
  const list = usePages<Asset>("/api/assets");
  const assets = list.data?.filter((asset) => !onlyImages || isImage(asset));
  if (!assets) return <Pending query={list} />;
  if (assets.length === 0 && !list.hasNextPage)
    return (
      <Empty title="No assets yet">
        <p>Uploaded files and generated pictures are kept here.</p>
      </Empty>
    );
  return (
    <>
      <ul className="assets">
        {assets.map((asset) => (
          <li key={asset.name}>
            <div className="thumbnail">{isImage(asset) ? <img src={addressOf(asset.url)} alt="" loading="lazy" /> : <FileText />}</div>
            <FileLink url={asset.url}>{asset.filename}</FileLink>
            <div className="spread">
              <span className="hint">{formatSize(asset.size)}</span>
              <button type="button" className="quiet" aria-label={`${action}: ${asset.filename}`} onClick={() => onPick(asset)}>
                {action}
              </button>
            </div>
          </li>
        ))}
      </ul>
      <ShowMore list={list} />
    </>
  );
}
