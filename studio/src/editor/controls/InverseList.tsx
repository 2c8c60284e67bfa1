import { Link } from "react-router";
import { path } from "../../api/http";
import { useGet } from "../../api/queries";
import { fieldLabel, labelOf } from "../../schema/labels";
import { findModel, nameOf, useSchema } from "../../schema/lookup";
import type { Entry, Field, Model } from "../../schema/types";
import { Frame } from "../../ui/Frame";
import { Badge, Problem } from "../../ui/Notice";
import { titleField, titleOf } from "../../values/title";

const mostIncluded = 100;

/** The entries that refer to this one. They are changed from their own side. */
export function InverseList({ model, field, id }: { model: Model; field: Field; id: unknown }) {
  const source = findModel(useSchema(), field.type.kind === "list" && nameOf(field.type.item));
  const select = [(source && titleField(source)?.name) ?? "id", "_status"].map((name) => `${field.name}.${name}`).join();
  const read = useGet<Record<string, Entry[]>>(path`/api/content/${model.name}/${String(id)}`, { select }, { enabled: id !== undefined });
  const entries = read.data?.[field.name] ?? [];
  if (!source) return null;

  return (
    <Frame control={{ name: labelOf(field), path: field.name, type: field.type, field, value: entries, onChange: () => undefined }}>
      <Problem error={read.error} />
      <ul className="referrers">
        {entries.map((entry) => (
          <li key={entry.id}>
            <Link to={path`/studio/content/${source.name}/entries/${entry.id}`}>{titleOf(source, entry) || "Untitled"}</Link>
            <Badge state={entry._status} />
          </li>
        ))}
      </ul>
      <p className="hint">
        {entries.length === mostIncluded && `These are the first ${mostIncluded}. `}
        An entry of {labelOf(source)} is listed here when its {fieldLabel(source, field.inverse ?? "").toLowerCase()} is this one.
      </p>
    </Frame>
  );
}
