import { Link } from "react-router";
import { path } from "../api/http";
import { type Asset, filenameOf } from "./asset";
import { AssetFacts } from "./AssetFacts";
import { Thumbnail } from "./Thumbnail";

/** Its link opens a new tab, so that a form with unsaved edits stays open. */
export function AssetSummary({ asset, alt }: { asset: Asset; alt?: string }) {
  return (
    <div className="asset-summary">
      <Thumbnail asset={asset} alt={alt} />
      <div>
        <Link className="filename" to={path`/studio/assets/${asset.name}`} target="_blank" title="Open in the library">
          {filenameOf(asset)}
        </Link>
        <AssetFacts asset={asset} />
      </div>
    </div>
  );
}
