import "./editor.css";
import { useIsMutating, useQuery } from "@tanstack/react-query";
import { Sparkles } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { Link, useLocation, useNavigate, useParams } from "react-router";
import { path, QuoinError, statusOf } from "../api/http";
import { uploads } from "../assets/upload";
import { describePath, labelOf } from "../schema/labels";
import { useSchema } from "../schema/lookup";
import type { Field, Model, Values } from "../schema/types";
import { WithCollection } from "../shell/WithCollection";
import { useSaveKey } from "../ui/browser";
import { formatDate, label } from "../ui/format";
import { ErrorsContext } from "../ui/Frame";
import { Badge, Missing, PendingPage, Problem } from "../ui/Notice";
import { dismissToast } from "../ui/overlays";
import { Page } from "../ui/Page";
import { titleOf } from "../values/title";
import { Assistant, useAssistant } from "./Assistant";

import { ConflictDialog } from "./ConflictDialog";
import { Fields } from "./controls/Fields";
import { EntryActions } from "./EntryActions";
import { LeaveGuard } from "./LeaveGuard";
import { readStored, type Step, type Stored, useEditing } from "./useEditing";

export function EntryPage() {
  const { id } = useParams();
  return <WithCollection>{(model) => (id ? <Existing key={id} model={model} id={id} /> : <Editor model={model} />)}</WithCollection>;
}

function Existing({ model, id }: { model: Model; id: string }) {
  // Read once for each visit. From then on the editor holds the entry, and a write finds out whether it has changed.
  const opened = useQuery({ queryKey: ["opened", id], queryFn: () => readStored(model, id), gcTime: 0, staleTime: "static" });
  if (opened.data) return <Editor model={model} opened={opened.data} />;
  return statusOf(opened.error) === 404 ? <Missing>{opened.error?.message}</Missing> : <PendingPage query={opened} />;
}

function Editor({ model, opened }: { model: Model; opened?: Stored }) {
  const editing = useEditing(model, opened, (useLocation().state as { copy?: Values } | null)?.copy);
  const { stored, error, fieldErrors } = editing;
  const assistant = useAssistant(model, editing);
  const schema = useSchema();
  const [isDeleted, setDeleted] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  const navigate = useNavigate();
  const list = path`/studio/content/${model.name}`;

  const created = !opened && stored ? list + path`/entries/${stored.entry.id}` : undefined;
  const next = isDeleted ? list : created;
  useEffect(() => {
    if (next) void navigate(next, { replace: true });
  }, [next, navigate]);

  useEffect(() => {
    if (error)
      form.current
        ?.querySelector<HTMLElement>("[data-invalid=true]:not([hidden] *) :is(input, textarea, select, button.add, .drop-zone button)")
        ?.focus();
  }, [error]);

  const generalError = error instanceof QuoinError && error.errors.some(({ path }) => path) ? null : error;
  const isUploading = useIsMutating({ mutationKey: uploads }) > 0;
  const isBusy = editing.isWriting || isUploading || assistant.proposal !== undefined;
  const hasUnsaved = () =>
    !next && (editing.isDirty || isUploading || assistant.proposal !== undefined || form.current?.matches(":invalid") === true);
  const run = (step: Step) => {
    dismissToast();
    if (!isBusy && form.current?.reportValidity()) editing.run(step);
  };
  useSaveKey(() => {
    if (editing.isDirty) run("save");
  });

  const reviseButton = (field: Field) =>
    assistant.canWrite(field) && (
      <button
        type="button"
        className="icon assist"
        aria-label={`Revise ${labelOf(field)} with AI`}
        title="Revise with AI"
        onClick={() => assistant.aimAt(field.name)}
      >
        <Sparkles />
      </button>
    );
  const controlsOf = (fields: Field[]) => (
    <fieldset className="fields" disabled={assistant.proposal !== undefined}>
      <ErrorsContext value={fieldErrors}>
        <Fields
          model={model}
          fields={fields}
          values={assistant.proposal ?? editing.values}
          onChange={(name, value) => editing.edit({ [name]: value })}
          toolsFor={reviseButton}
        />
      </ErrorsContext>
    </fieldset>
  );
  const all = [...model.fields, ...(model.inverses ?? [])];
  const aside = all.filter(({ form }) => form?.sidebar);
  const entryTitle = titleOf(model, editing.values) || (stored ? "Untitled" : "New entry");

  return (
    <Page
      title={model.singleton ? labelOf(model) : entryTitle}
      above={!model.singleton && <Link to={list}>{labelOf(model)}</Link>}
      beside={
        <>
          {stored && <Badge state={stored.entry._status} />}
          {editing.isDirty ? (
            <Badge state="warning">Unsaved</Badge>
          ) : (
            stored?.hasUnpublished && <Badge state="warning">Unpublished changes</Badge>
          )}
        </>
      }
      actions={<EntryActions model={model} editing={editing} isBusy={isBusy} run={run} onDeleted={() => setDeleted(true)} />}
    >
      <div className="editor">
        <Assistant model={model} editing={editing} assistant={assistant} />
        <form
          ref={form}
          onSubmit={(event) => {
            event.preventDefault();
            run("save");
          }}
        >
          <div className="main stack">
            {fieldErrors.some(({ path }) => path) ? (
              <div className="notice bad" role="alert">
                Not saved. Check {[...new Set(fieldErrors.map(({ path }) => describePath(schema, model, path)))].join(", ")}.
              </div>
            ) : (
              <Problem error={generalError} />
            )}
            {editing.lostFields.length > 0 && (
              <p className="notice" role="status">
                The schema has changed, and no longer has {editing.lostFields.map(label).join(", ")}. Your other edits are kept.
              </p>
            )}
            {controlsOf(all.filter((field) => !aside.includes(field)))}
            {stored && (
              <p className="hint">
                Last saved {formatDate(stored.entry.updatedAt)} · <code>{stored.entry.id}</code>
              </p>
            )}
            {model.singleton && !stored && <Link to={`${list}/deleted`}>Bring back a deleted one</Link>}
          </div>
          {aside.length > 0 && <div className="aside">{controlsOf(aside)}</div>}
        </form>
      </div>
      <ConflictDialog model={model} editing={editing} />
      <LeaveGuard hasUnsaved={hasUnsaved} />
    </Page>
  );
}
