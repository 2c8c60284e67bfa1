import type { ReactNode } from "react";
import { usePages } from "../api/queries";
import { Empty, Pending } from "../ui/Notice";
import { ShowMore } from "../ui/Table";
import { type Asset, filenameOf } from "./asset";
import { AssetFacts } from "./AssetFacts";
import { Thumbnail } from "./Thumbnail";

interface Props {
  query: { search?: string; tag?: string; accept?: string };
  isListed?: (asset: Asset) => boolean;
  /** Puts an asset's face into the link or button that it is. */
  tile: (asset: Asset, face: ReactNode) => ReactNode;
}

export function AssetGrid({ query, isListed, tile }: Props) {
  const list = usePages<Asset>("/api/assets", query, { keepsPrevious: true });
  const assets = isListed ? list.data?.filter(isListed) : list.data;
  if (!assets) return <Pending query={list} />;
  if (assets.length === 0 && !list.hasNextPage) {
    const isNarrowed = Object.values(query).some(Boolean) || list.data?.length !== 0;
    return (
      <Empty title={isNarrowed ? "No matching assets" : "No assets yet"}>
        <p>{query.search ? "Search looks in file names, alt texts and tags." : "Uploaded files and generated pictures are kept here."}</p>
      </Empty>
    );
  }
  return (
    <>
      <ul className="assets" aria-busy={list.isPlaceholderData}>
        {assets.map((asset) => (
          <li key={asset.name}>
            {tile(
              asset,
              <>
                <Thumbnail asset={asset} />
                <span className="filename" title={asset.filename}>
                  {filenameOf(asset)}
                </span>
              </>,
            )}
            <AssetFacts asset={asset} />
          </li>
        ))}
      </ul>
      <ShowMore list={list} />
    </>
  );
}
