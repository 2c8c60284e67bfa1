import "./assets.css";
import { baseUrl } from "../api/base";
import { useAction } from "../api/queries";
import { copy } from "../ui/browser";
import { Page } from "../ui/Page";
import { AssetGrid } from "./AssetGrid";
import { DropZone, upload } from "./DropZone";

export function AssetsPage() {
  const uploading = useAction(upload, "Uploaded");
  return (
    <Page title="Assets">
      <DropZone takesMany isBusy={uploading.isPending} onFiles={(files) => files.forEach((file) => uploading.mutate(file))} />
      <AssetGrid action="Copy address" onPick={(asset) => void copy(baseUrl + asset.url)} />
    </Page>
  );
}
