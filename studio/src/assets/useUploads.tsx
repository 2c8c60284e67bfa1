import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { queries } from "../api/queries";
import type { Asset } from "./asset";
import { LocationLeft, type Upload, upload, uploads } from "./upload";
import { UploadProblem } from "./UploadProblem";

interface Batch {
  files: Upload[];
  /** It is one that failed, which the editor wants all the same. */
  isRetry: boolean;
}

/** Files go one after another, since each photo is held in memory while its location is taken out. One that fails stops no other. */
export function useUploads(scope: string) {
  const [failures, setFailures] = useState<{ upload: Upload; error: Error }[]>([]);
  const uploading = useMutation({
    mutationKey: uploads,
    scope: { id: scope },
    mutationFn: async ({ files, isRetry }: Batch) => {
      const assets: Asset[] = [];
      for (const one of files) {
        try {
          assets.push(await upload(one));
        } catch (error) {
          setFailures((earlier) => [...earlier, { upload: one, error: named(error as Error, one.file) }]);
        }
        void queries.invalidateQueries({ queryKey: ["/api/assets"] });
      }
      return { assets, isRetry };
    },
  });

  return {
    isBusy: uploading.isPending,
    /** What the last batch brought. */
    result: uploading.data,
    start: (files: Upload[]) => {
      setFailures([]);
      uploading.mutate({ files, isRetry: false });
    },
    dismiss: () => setFailures([]),
    problems: failures.map((failure, i) => (
      <UploadProblem
        key={i}
        {...failure}
        onRetry={(again) => {
          setFailures(failures.toSpliced(i, 1));
          uploading.mutate({ files: [again], isRetry: true });
        }}
      />
    )),
  };
}

function named(error: Error, { name }: File): Error {
  return error instanceof LocationLeft || error.message.startsWith(name) ? error : new Error(`${name} was not uploaded. ${error.message}`);
}
