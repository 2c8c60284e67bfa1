import type { Use, UsedAsset } from "../assets/asset";
import { describePath, labelOf } from "../schema/labels";
import { findModel, useSchema } from "../schema/lookup";
import { EntryName } from "../shell/EntryName";
import { Badge } from "../ui/Notice";

export function Uses({ asset }: { asset: UsedAsset }) {
  if (asset.uses === 0) return <p className="hint">No entry uses it.</p>;
  return (
    <ul className="uses">
      {asset.usedBy.map((use, i) => (
        <UseRow key={i} use={use} />
      ))}
      {asset.uses > asset.usedBy.length && <li className="hint">And {(asset.uses - asset.usedBy.length).toLocaleString()} more</li>}
    </ul>
  );
}

function UseRow({ use }: { use: Use }) {
  const schema = useSchema();
  const model = findModel(schema, use.model);
  return (
    <li>
      <EntryName id={use.id} modelName={use.model} isLink />
      <span className="facts hint">
        {model ? `${labelOf(model)} › ${describePath(schema, model, use.field)}` : use.model}
        {use.release ? <Badge state="pending">In a release</Badge> : use.unpublished && <Badge state="warning">Unpublished</Badge>}
      </span>
    </li>
  );
}
