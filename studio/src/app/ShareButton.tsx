import { Link2 } from "lucide-react";
import { useState } from "react";
import { path, send } from "../api/http";
import { useAction, useGet } from "../api/queries";
import { copy } from "../ui/browser";
import { Dialog } from "../ui/Dialog";
import { Problem } from "../ui/Notice";

export function ShareButton({ job }: { job: string }) {
  const [isOpen, setOpen] = useState(false);
  const route = path`/api/jobs/${job}/share`;
  const share = useGet<{ url: string | null }>(route, undefined, { enabled: isOpen });
  const change = useAction((method: string) => send(method, route));
  const link = share.data?.url && location.origin + share.data.url;

  return (
    <>
      <button onClick={() => setOpen(true)}>
        <Link2 />
        Share
      </button>
      {isOpen && (
        <Dialog title="Share this result" onClose={() => setOpen(false)}>
          <p>Anyone with the link can read this version. They cannot change it or see your prompts.</p>
          {link && <input aria-label="Link" readOnly value={link} onFocus={(event) => event.target.select()} />}
          <Problem error={change.error ?? share.error} />
          <div className="actions">
            {link && <button onClick={() => change.mutate("DELETE")}>Stop sharing</button>}
            <button className="primary" onClick={() => (link ? void copy(link) : change.mutate("POST"))}>
              {link ? "Copy link" : "Publish a link"}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
