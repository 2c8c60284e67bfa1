import { useEffect, useState } from "react";
import { DropZone } from "../assets/DropZone";
import { useUploads } from "../assets/useUploads";
import { count } from "../ui/format";
import { toast } from "../ui/overlays";

export function Uploader() {
  const [isPrivate, setPrivate] = useState(false);
  const { isBusy, result, start, problems } = useUploads("library");
  useEffect(() => {
    if (result?.assets.length) toast(`Uploaded ${count(result.assets.length, "file")}`);
  }, [result]);

  return (
    <>
      <DropZone takesMany isBusy={isBusy} onFiles={(files) => start(files.map((file) => ({ file, isPrivate })))}>
        <label className="check" title="A private file is served only by addresses that expire">
          <input type="checkbox" checked={isPrivate} onChange={(event) => setPrivate(event.target.checked)} />
          Upload as private
        </label>
      </DropZone>
      {problems}
    </>
  );
}
