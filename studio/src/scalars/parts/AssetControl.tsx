import { useEffect, useEffectEvent, useId, useState } from "react";
import { assetNameIn } from "../../api/base";
import { statusOf } from "../../api/http";
import { isPrivateName, useAsset } from "../../assets/asset";
import { AssetPicker } from "../../assets/AssetPicker";
import { AssetSummary } from "../../assets/AssetSummary";
import { DropZone } from "../../assets/DropZone";
import { acceptedTypes, describeRules } from "../../assets/rules";
import { useUploads } from "../../assets/useUploads";
import { Dialog } from "../../ui/Dialog";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { FileLink, Picture } from "../../ui/Media";
import { toast } from "../../ui/overlays";

export function AssetControl({ isImage, ...control }: ControlProps & { isImage: boolean }) {
  const url = asText(control.value);
  const field = control.field ?? control.within;
  const rules = { isImage, accept: field?.accept, maxSize: field?.maxSize };
  const [isBrowsing, setBrowsing] = useState(false);
  const uploading = useUploads(useId());
  // What takes a private file's place must not become public unnoticed.
  const isPrivate = isPrivateName(assetNameIn(url));

  // The form may have changed during the upload, so the result goes to the latest onChange.
  const place = useEffectEvent((urls: string[], isRetry: boolean) => {
    if (control.onMany) control.onMany(isRetry && url ? [url, ...urls] : urls);
    else control.onChange(urls[0]);
  });
  const { result } = uploading;
  useEffect(() => {
    const urls = result?.assets.map((asset) => asset.url) ?? [];
    if (result && urls.length > 0) place(urls, result.isRetry);
  }, [result]);

  const take = (files: File[]) => {
    if (files.length > 1 && !control.onMany) toast(`${control.name} takes one file`);
    else uploading.start(files.map((file) => ({ file, rules, isPrivate })));
  };

  const choose = (chosen: string | null) => {
    uploading.dismiss();
    control.onChange(chosen);
    setBrowsing(false);
  };

  return (
    <Frame control={control}>
      <DropZone
        accept={acceptedTypes(rules)}
        note={describeRules(rules)}
        takesMany={control.onMany !== undefined}
        isBusy={uploading.isBusy}
        onFiles={take}
        preview={url && <Chosen url={url} alt={control.name} isImage={isImage} />}
      >
        <button type="button" onClick={() => setBrowsing(true)}>
          Library
        </button>
        {url && (
          <button type="button" onClick={() => choose(null)}>
            Remove
          </button>
        )}
      </DropZone>
      {uploading.problems}
      {isBrowsing && (
        <Dialog title="Choose from the library" isWide onClose={() => setBrowsing(false)}>
          <AssetPicker rules={rules} onPick={(asset) => choose(asset.url)} />
        </Dialog>
      )}
    </Frame>
  );
}

function Chosen({ url, alt, isImage }: { url: string; alt: string; isImage: boolean }) {
  const name = assetNameIn(url);
  const { data: asset, error } = useAsset(name);
  if (name === undefined) return isImage ? <Picture url={url} alt={alt} /> : <FileLink url={url} />;
  if (statusOf(error) === 404) return <span className="error">This file is no longer in the library.</span>;
  if (!asset) return error ? <FileLink url={url} /> : <span className="hint">Loading…</span>;
  return (
    <>
      <AssetSummary asset={asset} alt={alt} />
      {isImage && asset.problem && <p className="error asset-problem">{asset.problem.message}</p>}
    </>
  );
}
