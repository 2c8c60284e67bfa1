import { skipToken, useMutation, useQuery } from "@tanstack/react-query";
import { send } from "../api/http";
import { useSchema } from "../schema/lookup";
import type { Model } from "../schema/types";
import { toast } from "../ui/overlays";
import { previewPath } from "./previewPath";
import type { Editing } from "./useEditing";

/** Opens the saved entry on the user's site, with a token that shows the site what is not yet published. */
export function PreviewButton({ site, model, editing, isBusy }: { site: string; model: Model; editing: Editing; isBusy: boolean }) {
  const schema = useSchema();
  const entry = editing.stored?.entry;
  const known = useQuery({
    queryKey: ["preview", model.preview, entry?.id, entry?._rev],
    queryFn: entry ? () => previewPath(schema, model, entry.id) : skipToken,
  }).data;

  const show = useMutation({
    mutationFn: async ({ tab, id }: { tab: Window; id: string }) => {
      // Read again, since someone else may have moved the entry while it was open here.
      const found = await previewPath(schema, model, id);
      if ("obstacle" in found) throw new Error(found.obstacle);
      const url = new URL(site + found.path);
      url.searchParams.set("quoin-preview", (await send<{ token: string }>("POST", "/api/preview-tokens")).token);
      tab.location.replace(url);
    },
    onError: (error, { tab }) => {
      tab.close();
      toast(error.message, "bad");
    },
  });

  const missing = known && "obstacle" in known ? known.obstacle : undefined;
  const obstacle = !entry || editing.isDirty ? "Save first. The preview shows what is saved." : missing;
  const open = () => {
    if (obstacle) toast(obstacle, "bad");
    if (obstacle || !entry) return;
    // A popup blocker lets a tab open only during the click, before there is a token. "noopener" would give no handle to it.
    const tab = window.open();
    if (tab) {
      tab.opener = null;
      show.mutate({ tab, id: entry.id });
    } else {
      toast("The browser blocked the new tab. Allow pop-ups for the Studio.", "bad");
    }
  };

  // With an obstacle it stays within reach of a finger and the keyboard, so that it can say why.
  return (
    <button disabled={isBusy} aria-disabled={obstacle !== undefined} title={obstacle ?? "Open on the site, in a new tab"} onClick={open}>
      Preview
    </button>
  );
}
