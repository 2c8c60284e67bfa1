import { useState } from "react";
import { path, send } from "../api/http";
import { queries, useAction } from "../api/queries";
import type { Asset, Focus } from "../assets/asset";
import { toast } from "../ui/overlays";

interface Values {
  filename: string;
  alt: string;
  /** As they are typed, with commas between them. */
  tags: string;
  focus: Focus;
}

const splitTags = (text: string) => [...new Set(text.split(",").map((tag) => tag.trim()))].filter(Boolean);

/** What an editor can say about an asset, with the edits on top of it. Only what was edited is sent. */
export function useDetails(asset: Asset) {
  const stored: Values = { filename: asset.filename, alt: asset.alt, tags: asset.tags.join(", "), focus: asset.focus };
  const [edits, setEdits] = useState<Partial<Values>>({});
  const values = { ...stored, ...edits };
  const isDirty = JSON.stringify(values) !== JSON.stringify(stored);

  const saving = useAction(async () => {
    const address = path`/api/assets/${asset.name}`;
    await send("PATCH", address, { json: { ...edits, tags: edits.tags === undefined ? undefined : splitTags(edits.tags) } });
    await queries.refetchQueries({ queryKey: [address] });
    // What was typed while the request was under way stays.
    setEdits((latest) => Object.fromEntries(Object.entries(latest).filter(([name, value]) => value !== edits[name as keyof Values])));
    toast("Saved");
  });

  return {
    values,
    isDirty,
    error: saving.error,
    edit: (changed: Partial<Values>) => setEdits((latest) => ({ ...latest, ...changed })),
    save: () => {
      if (isDirty && !saving.isPending) saving.mutate();
    },
  };
}

export type Details = ReturnType<typeof useDetails>;
