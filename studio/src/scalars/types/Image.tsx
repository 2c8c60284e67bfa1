import { StoredPicture } from "../../assets/Thumbnail";
import { asText } from "../../ui/format";
import { isShowable, Picture } from "../../ui/Media";
import { AssetControl } from "../parts/AssetControl";
import { PlainCell } from "../parts/plain";
import type { Scalar } from "../Scalar";

function Thumbnail({ value }: { value: unknown }) {
  const url = asText(value);
  return isShowable(url) ? <StoredPicture url={url} alt="" variant={{ w: 88, h: 60, fit: "cover" }} /> : <PlainCell value={value} />;
}

export default {
  fits: (value) => typeof value === "string",
  blank: null,
  toText: (value) => (asText(value).startsWith("data:") ? "A picture" : asText(value)),
  Control: (control) => <AssetControl {...control} isImage />,
  View: ({ value, alt }) => <Picture url={asText(value)} alt={alt} />,
  Cell: Thumbnail,
  filter: null,
  isSortable: false,
  canBeTitle: false,
  isUpload: true,
  isPicture: true,
  isOpaque: false,
} satisfies Scalar;
