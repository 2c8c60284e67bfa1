import { FileText, ImageOff } from "lucide-react";
import { useState } from "react";
import { isOwnAsset } from "../api/base";
import { Picture } from "../ui/Media";
import { type Asset, hasPicture, readablePath, useReadablePath, type Variant, variantAddress } from "./asset";

/** Twice the size at which it is drawn. Tiles and controls share it, so that it is made once. */
const tile = { w: 400, h: 280, fit: "cover" };

export function Thumbnail({ asset, alt = "" }: { asset: Asset; alt?: string }) {
  const address = variantAddress(readablePath(asset), { ...tile, focus: `${asset.focus.x},${asset.focus.y}` });
  const icon = asset.problem ? <ImageOff /> : <FileText />;
  return <span className="thumbnail">{hasPicture(asset) ? <PictureOrIcon address={address} alt={alt} /> : icon}</span>;
}

/** A picture that is known only by the address in an entry. One of the library's is loaded as the given variant. */
export function StoredPicture({ url, alt, variant }: { url: string; alt: string; variant: Variant }) {
  const { path, isMissing } = useReadablePath(url);
  if (!isOwnAsset(url)) return <Picture url={url} alt={alt} />;
  if (isMissing) return <NoPicture />;
  return path && <PictureOrIcon address={variantAddress(path, variant)} alt={alt} />;
}

function PictureOrIcon({ address, alt }: { address: string; alt: string }) {
  const [failed, setFailed] = useState<string>();
  return failed === address ? <NoPicture /> : <img src={address} alt={alt} loading="lazy" onError={() => setFailed(address)} />;
}

function NoPicture() {
  return <ImageOff role="img" aria-label="The picture could not be loaded" />;
}
