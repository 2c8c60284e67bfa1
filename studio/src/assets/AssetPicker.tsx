import { useState } from "react";
import { SearchBox } from "../ui/SearchBox";
import type { Asset } from "./asset";
import { AssetGrid } from "./AssetGrid";
import { acceptedTypes, canBePicked, type FileRules } from "./rules";

/** The assets that fit the rules, but for the one named `except`. */
export function AssetPicker({ rules, except, onPick }: { rules: FileRules; except?: string; onPick: (asset: Asset) => void }) {
  const [search, setSearch] = useState("");
  return (
    <>
      <SearchBox text={search} onSearch={setSearch} />
      <AssetGrid
        query={{ search: search || undefined, accept: acceptedTypes(rules) }}
        isListed={(asset) => asset.name !== except && canBePicked(asset, rules)}
        tile={(asset, face) => (
          <button type="button" className="tile" onClick={() => onPick(asset)}>
            {face}
          </button>
        )}
      />
    </>
  );
}
