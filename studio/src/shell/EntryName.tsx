import { Link } from "react-router";
import { path } from "../api/http";
import { useGet } from "../api/queries";
import { findModel, useSchema } from "../schema/lookup";
import type { Entry } from "../schema/types";
import { titleField, titleOf } from "../values/title";

/** The title of an entry that is known only by its id. The id stands in for one that is gone. */
export function EntryName({ id, modelName, isLink }: { id: string; modelName?: string; isLink?: boolean }) {
  const home = useGet<{ model: string }>(path`/api/entries/${id}`, undefined, { enabled: modelName === undefined });
  const model = findModel(useSchema(), modelName ?? home.data?.model);
  const select = (model && titleField(model)?.name) ?? "id";
  const entry = useGet<Entry>(
    path`/api/content/${model?.name ?? ""}/${id}`,
    { select, incomplete: true },
    { enabled: model !== undefined },
  );
  if (!model || !entry.data) return (home.error ?? entry.error) ? id : "…";
  const title = titleOf(model, entry.data) || "Untitled";
  return isLink ? <Link to={path`/studio/content/${model.name}/entries/${id}`}>{title}</Link> : title;
}
