import { Problem } from "../ui/Notice";
import { LocationLeft, type Upload } from "./upload";

/** Why an upload failed. Whether to risk a photo's location is the editor's to decide. */
export function UploadProblem({ error, upload, onRetry }: { error: Error | null; upload?: Upload; onRetry: (upload: Upload) => void }) {
  return (
    <Problem error={error}>
      {error instanceof LocationLeft && upload && (
        <button type="button" onClick={() => onRetry({ ...upload, isUnchanged: true })}>
          Upload anyway
        </button>
      )}
    </Problem>
  );
}
