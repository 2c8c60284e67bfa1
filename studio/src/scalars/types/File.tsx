import { asText } from "../../ui/format";
import { FileLink } from "../../ui/Media";
import { AssetControl } from "../parts/AssetControl";
import type { Scalar } from "../Scalar";

export default {
  fits: (value) => typeof value === "string",
  blank: null,
  toText: asText,
  Control: (control) => <AssetControl {...control} isImage={false} />,
  View: ({ value }) => <FileLink url={asText(value)} />,
  Cell: null,
  filter: null,
  isSortable: false,
  canBeTitle: false,
  isUpload: true,
  isPicture: false,
  isOpaque: false,
} satisfies Scalar;
