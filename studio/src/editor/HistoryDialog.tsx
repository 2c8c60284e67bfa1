import { useState } from "react";
import { path } from "../api/http";
import { usePages } from "../api/queries";
import type { Entry, Model, Revision, Values } from "../schema/types";
import { Code } from "../ui/Code";
import { Dialog } from "../ui/Dialog";
import { formatDate, label } from "../ui/format";
import { Pending } from "../ui/Notice";
import { ShowMore } from "../ui/Table";
import { Diff } from "./Diff";

export function HistoryDialog({
  model,
  entry,
  isDirty,
  onRestore,
  onClose,
}: {
  model: Model;
  entry: Entry;
  isDirty: boolean;
  onRestore: (rev: number) => void;
  onClose: () => void;
}) {
  const list = usePages<Revision>(path`/api/content/${model.name}/${entry.id}/revisions`);
  const [index, setIndex] = useState(0);
  const [chosen, before] = list.data?.slice(index, index + 2) ?? [];
  const headingOf = ({ rev }: Revision) => (before ? `What revision ${rev} changed` : `Revision ${rev}`);
  const restoreLabel = isDirty ? "Drop my edits and restore" : "Restore this revision";
  const restore = (rev: number) => {
    onRestore(rev);
    onClose();
  };

  return (
    <Dialog title="History" isWide onClose={onClose}>
      {!chosen ? (
        <Pending query={list} />
      ) : (
        <div className="history">
          <div className="revisions">
            {list.data?.map(({ rev, action, actor, at }, i) => (
              <button key={rev} aria-pressed={i === index} onClick={() => setIndex(i)}>
                <strong>
                  {rev}. {label(action)}
                </strong>
                <span className="hint">
                  {formatDate(at)} · {actor}
                </span>
              </button>
            ))}
            <ShowMore list={list} />
          </div>
          <div className="stack">
            <div className="spread">
              <h3>{headingOf(chosen)}</h3>
              {chosen.rev !== entry._rev && <button onClick={() => restore(chosen.rev)}>{restoreLabel}</button>}
            </div>
            <Diff model={model} before={before?.entry ?? {}} after={chosen.entry} />
            {chosen.retired && <Retired values={chosen.retired} />}
          </div>
        </div>
      )}
    </Dialog>
  );
}

function Retired({ values }: { values: Values }) {
  return (
    <section className="stack">
      <h3>No longer in the schema</h3>
      <p className="hint">This revision also holds these values. Restoring it does not bring them back, so copy what you need.</p>
      {Object.entries(values).map(([name, value]) =>
        typeof value === "string" ? (
          <Code key={name} name={label(name)} text={value} isProse />
        ) : (
          <Code key={name} name={label(name)} text={JSON.stringify(value, null, 2)} />
        ),
      )}
    </section>
  );
}
