import { useMutation } from "@tanstack/react-query";
import { useEffect, useEffectEvent, useState } from "react";
import { AssetGrid } from "../../assets/AssetGrid";
import { DropZone, upload, uploads } from "../../assets/DropZone";
import { Dialog } from "../../ui/Dialog";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { FileLink, Picture } from "../../ui/Media";
import { Problem } from "../../ui/Notice";

export function AssetControl({ isImage, ...control }: ControlProps & { isImage: boolean }) {
  const url = asText(control.value);
  const [isBrowsing, setBrowsing] = useState(false);
  const uploading = useMutation({
    mutationKey: uploads,
    mutationFn: async (file: File) => {
      if (isImage && !file.type.startsWith("image/")) throw new Error(`${file.name} is not a picture.`);
      return upload(file);
    },
  });

  // The form may have changed during the upload, so the result goes to the latest onChange.
  const place = useEffectEvent((uploaded: string) => control.onChange(uploaded));
  useEffect(() => {
    if (uploading.data) place(uploading.data.url);
  }, [uploading.data]);

  return (
    <Frame control={control}>
      <DropZone
        accept={isImage ? "image/*" : undefined}
        isBusy={uploading.isPending}
        onFiles={([file]) => file && uploading.mutate(file)}
        preview={url && (isImage ? <Picture url={url} alt={control.name} /> : <FileLink url={url} />)}
      >
        <button type="button" onClick={() => setBrowsing(true)}>
          Library
        </button>
        {url && (
          <button type="button" onClick={() => control.onChange(null)}>
            Remove
          </button>
        )}
      </DropZone>
      <Problem error={uploading.error} />
      {isBrowsing && (
        <Dialog title="Choose from the library" isWide onClose={() => setBrowsing(false)}>
          <AssetGrid
            onlyImages={isImage}
            action="Choose"
            onPick={(asset) => {
              control.onChange(asset.url);
              setBrowsing(false);
            }}
          />
        </Dialog>
      )}
    </Frame>
  );
}
