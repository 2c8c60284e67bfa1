import { formatSize } from "../ui/format";
import { Badge } from "../ui/Notice";
import type { Asset } from "./asset";

export function AssetFacts({ asset }: { asset: Asset }) {
  return (
    <span className="facts hint">
      {asset.width !== null && asset.height !== null && `${asset.width} × ${asset.height} · `}
      {formatSize(asset.size)}
      {asset.private && <Badge state="private" />}
      {asset.problem && <Badge state="failed">{asset.problem.code === "picture_too_large" ? "Too large" : "Unreadable"}</Badge>}
    </span>
  );
}
