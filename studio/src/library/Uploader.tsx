import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { queries } from "../api/queries";
import { DropZone } from "../assets/DropZone";
import { LocationLeft, type Upload, upload } from "../assets/upload";
import { UploadProblem } from "../assets/UploadProblem";
import { count } from "../ui/format";
import { toast } from "../ui/overlays";

/** Files go one after another, since each photo is held in memory while its location is taken out. */
export function Uploader() {
  const [isPrivate, setPrivate] = useState(false);
  const [failures, setFailures] = useState<{ upload: Upload; error: Error }[]>([]);
  const uploading = useMutation({
    scope: { id: "library" },
    mutationFn: async (batch: Upload[]) => {
      let uploaded = 0;
      for (const one of batch) {
        try {
          await upload(one);
          uploaded++;
        } catch (error) {
          const named = error instanceof LocationLeft ? error : new Error(`${one.file.name} was not uploaded. ${(error as Error).message}`);
          setFailures((earlier) => [...earlier, { upload: one, error: named }]);
        }
        void queries.invalidateQueries({ queryKey: ["/api/assets"] });
      }
      if (uploaded > 0) toast(`Uploaded ${count(uploaded, "file")}`);
    },
  });

  return (
    <>
      <DropZone
        takesMany
        isBusy={uploading.isPending}
        onFiles={(files) => {
          setFailures([]);
          uploading.mutate(files.map((file) => ({ file, isPrivate })));
        }}
      >
        <label className="check" title="A private file is served only by addresses that expire">
          <input type="checkbox" checked={isPrivate} onChange={(event) => setPrivate(event.target.checked)} />
          Upload as private
        </label>
      </DropZone>
      {failures.map((failure, i) => (
        <UploadProblem
          key={i}
          {...failure}
          onRetry={(again) => {
            setFailures(failures.toSpliced(i, 1));
            uploading.mutate([again]);
          }}
        />
      ))}
    </>
  );
}
