import { diffWordsWithSpace } from "diff";
import type { ReactNode } from "react";
import { useSchema } from "../schema/lookup";
import type { Model, Values } from "../schema/types";
import { EntryName } from "../shell/EntryName";
import { differences } from "./changes";

/** Texts further apart than this are shown whole, one after the other, which is quicker and easier to read. */
const mostEdits = 200;

function Replaced({ old, now }: { old: ReactNode; now: ReactNode }) {
  return (
    <>
      {old && <del>{old}</del>} {now && <ins>{now}</ins>}
    </>
  );
}

function Words({ old, now }: { old: string; now: string }) {
  const parts = diffWordsWithSpace(old, now, { maxEditLength: mostEdits });
  const kept = parts?.reduce((sum, part) => sum + (part.added || part.removed ? 0 : part.value.length), 0) ?? 0;
  if (!parts || kept < Math.min(old.length, now.length) / 2) return <Replaced old={old} now={now} />;
  return parts.map(({ added, removed, value }, i) => {
    if (added) return <ins key={i}>{value}</ins>;
    return removed ? <del key={i}>{value}</del> : value;
  });
}

export function Diff({ model, before, after }: { model: Model; before: Values; after: Values }) {
  const rows = differences(useSchema(), model, before, after);
  if (rows.length === 0) return <p className="hint">No field differs.</p>;
  return (
    <dl className="diff" tabIndex={0}>
      {rows.map(({ place, old, now, isReference }, i) => (
        <div key={i}>
          <dt>{place}</dt>
          <dd>
            {isReference ? (
              <Replaced old={old && <EntryName id={old} />} now={now && <EntryName id={now} />} />
            ) : (
              <Words old={old} now={now} />
            )}
          </dd>
        </div>
      ))}
    </dl>
  );
}
