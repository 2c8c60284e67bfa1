import { useEffect, useRef, useState } from "react";
import { collectionOf, path, QuoinError, send, statusOf } from "../api/http";
import { useAction } from "../api/queries";
import { useSchema } from "../schema/lookup";
import type { Entry, Model, Status, Values } from "../schema/types";
import { toast } from "../ui/overlays";
import { blankValues } from "../values/blank";
import { carry } from "../values/carry";
import { changedValues, valueOn, withoutBlankRows } from "./changes";

export interface Stored {
  entry: Entry;
  hasUnpublished: boolean;
}

export type Step = "save" | "publish" | "unpublish" | "archive" | "discard" | { restore: number };

/** The entry as its editors left it, with any incomplete values. */
export async function readStored(model: Model, id: string): Promise<Stored> {
  const where = JSON.stringify({ id, _changed: true, _status: { in: ["draft", "published", "archived"] } });
  const { count } = await send<{ count: number }>("GET", path`/api/content/${model.name}/count`, { query: { preview: true, where } });
  try {
    const entry = await send<Entry>("GET", path`/api/content/${model.name}/${id}`, { query: { incomplete: true } });
    return { entry, hasUnpublished: count > 0 };
  } catch (error) {
    if (statusOf(error) !== 404) throw error;
    throw new QuoinError("This entry does not exist, or has been deleted.", { code: "entry_not_found", status: 404 });
  }
}

const outcomes = { save: "Saved", publish: "Published", unpublish: "Unpublished", archive: "Archived", discard: "Changes discarded" };
const statuses: Partial<Record<string, Status>> = { unpublish: "draft", archive: "archived" };

/** An entry as stored, the edits on top of it, and the writes. Only edited fields are sent, and only against the revision that was read. */
export function useEditing(model: Model, opened: Stored | undefined, copy: Values = {}) {
  const schema = useSchema();
  const [stored, setStored] = useState(opened);
  const [edits, setEdits] = useState(copy);
  const [sent, setSent] = useState<Values>({});
  const [conflict, setConflict] = useState<{ theirs: Stored; step: Step }>();

  // A sync can rename or convert fields under an open entry. The edits follow at once, and the entry is read again.
  const [under, setUnder] = useState({ schema, model, lost: [] as string[] });
  if (under.schema !== schema) {
    const carried = (values: Values) => carry(values, under.model, under.schema, schema);
    const { values: kept, lost } = carried(edits);
    setUnder({ schema, model, lost });
    setEdits(kept);
    setStored(stored && { ...stored, entry: carried(stored.entry).values as Entry });
  }
  const readUnder = useRef(schema);
  const id = stored?.entry.id;
  useEffect(() => {
    if (readUnder.current === schema) return;
    readUnder.current = schema;
    if (!id) return;
    // Someone else's write still has to come up as a conflict.
    readStored(model, id).then(
      (fresh) => setStored((known) => (known?.entry._rev === fresh.entry._rev ? fresh : known)),
      () => toast("The schema has changed. Reload this entry.", "bad"),
    );
  }, [schema, model, id]);

  const base = stored?.entry ?? blankValues(schema, model);
  const values = { ...base, ...edits };
  const finished = { ...base, ...withoutBlankRows(schema, model, edits) };
  const changes = changedValues(model, base, finished);
  const collection = collectionOf(model.name);

  const perform = async (step: Step, { entry, hasUnpublished }: Stored): Promise<void> => {
    const [id, ifMatch, draft] = [entry.id, entry._rev, entry._status === "published" || hasUnpublished];
    if (typeof step === "object") await collection.restore(id, step.restore, { ifMatch, draft, incomplete: true });
    else if (step === "discard") await collection.discardChanges(id, { ifMatch });
    else if (step === "save") await collection.update(id, changes, { ifMatch, draft });
    else if (step !== "publish") await collection.update(id, changes, { ifMatch, status: statuses[step] });
    else if (Object.keys(changes).length === 0) await collection.publish(id, { ifMatch });
    else {
      const saved = await collection.update(id, changes, { ifMatch, draft });
      // If publishing is refused, the next try must start from the revision that saving made.
      setStored({ entry: saved, hasUnpublished: draft });
      await collection.publish(id, { ifMatch: saved._rev });
    }
  };

  const write = useAction(async ({ step, over = stored }: { step: Step; over?: Stored }) => {
    setConflict(undefined);
    setSent(values);
    try {
      if (over) await perform(step, over);
      const entry =
        over?.entry ??
        (await collection.create(changedValues(model, {}, finished), { status: step === "publish" ? "published" : "draft" }));
      setStored(over ? await readStored(model, entry.id) : { entry, hasUnpublished: false });
    } catch (error) {
      if (!over || statusOf(error) !== 412) throw error;
      setConflict({ theirs: await readStored(model, over.entry.id), step });
      return;
    }
    // What was typed while the request was under way stays.
    setEdits((latest) => Object.fromEntries(Object.entries(latest).filter(([name, value]) => value !== edits[name])));
    setUnder((known) => ({ ...known, lost: [] }));
    toast(typeof step === "object" ? "Restored" : outcomes[step]);
  });

  return {
    stored,
    values,
    changes,
    isDirty: Object.keys(changes).length > 0,
    /** Edited fields that a sync has removed. */
    lostFields: under.lost,
    isWriting: write.isPending,
    error: write.error,
    /** An error goes when its value is edited. */
    fieldErrors: (write.error instanceof QuoinError ? write.error.errors : []).filter(
      ({ path }) => valueOn(sent, path) === valueOn(values, path),
    ),
    edit: (changed: Values) => setEdits((latest) => ({ ...latest, ...changed })),
    run: (step: Step) => write.mutate({ step }),
    conflict: conflict && {
      theirs: conflict.theirs.entry,
      keepMine: () => write.mutate({ step: conflict.step, over: conflict.theirs }),
      takeTheirs: () => {
        setStored(conflict.theirs);
        setEdits({});
        setConflict(undefined);
      },
      dismiss: () => setConflict(undefined),
    },
  };
}

export type Editing = ReturnType<typeof useEditing>;
