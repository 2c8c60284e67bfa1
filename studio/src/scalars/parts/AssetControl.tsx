import { useMutation } from "@tanstack/react-query";
import { useEffect, useEffectEvent, useState } from "react";
import { assetNameIn } from "../../api/base";
import { statusOf } from "../../api/http";
import { isPrivateName, useAsset } from "../../assets/asset";
import { AssetPicker } from "../../assets/AssetPicker";
import { AssetSummary } from "../../assets/AssetSummary";
import { DropZone } from "../../assets/DropZone";
import { acceptedTypes, describeRules } from "../../assets/rules";
import { upload, uploads } from "../../assets/upload";
import { UploadProblem } from "../../assets/UploadProblem";
import { Dialog } from "../../ui/Dialog";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { FileLink, Picture } from "../../ui/Media";

export function AssetControl({ isImage, ...control }: ControlProps & { isImage: boolean }) {
  const url = asText(control.value);
  const field = control.field ?? control.within;
  const rules = { isImage, accept: field?.accept, maxSize: field?.maxSize };
  const [isBrowsing, setBrowsing] = useState(false);
  const uploading = useMutation({ mutationKey: uploads, mutationFn: upload });
  // What takes a private file's place must not become public unnoticed.
  const isPrivate = isPrivateName(assetNameIn(url));

  // The form may have changed during the upload, so the result goes to the latest onChange.
  const place = useEffectEvent((uploaded: string) => control.onChange(uploaded));
  useEffect(() => {
    if (uploading.data) place(uploading.data.url);
  }, [uploading.data]);

  const choose = (chosen: string | null) => {
    if (uploading.isError) uploading.reset();
    control.onChange(chosen);
    setBrowsing(false);
  };

  return (
    <Frame control={control}>
      <DropZone
        accept={acceptedTypes(rules)}
        note={describeRules(rules)}
        isBusy={uploading.isPending}
        onFiles={([file]) => file && uploading.mutate({ file, rules, isPrivate })}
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
      <UploadProblem error={uploading.error} upload={uploading.variables} onRetry={uploading.mutate} />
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
