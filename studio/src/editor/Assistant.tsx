import { Sparkles } from "lucide-react";
import { useMemo, useState } from "react";
import { collectionOf, useCompose } from "../api/http";
import { useSession } from "../api/queries";
import { scalarOf } from "../scalars/scalarOf";
import { fieldLabel } from "../schema/labels";
import { fieldValues, isEmpty, isMade, valueAt } from "../schema/lookup";
import type { Field, Model } from "../schema/types";
import { submitting } from "../ui/browser";

import { PlaceholderBadge, Problem } from "../ui/Notice";
import { PromptBox } from "../ui/PromptBox";
import { changedValues } from "./changes";
import { Diff } from "./Diff";
import type { Editing } from "./useEditing";

const promptId = "assistant-prompt";

const isUpload = ({ type, pipe }: Field) => !pipe && scalarOf(type)?.isUpload;

/** The LLM's work is a proposal, shown in the form and stored nowhere until the editor accepts and saves it. */
export function useAssistant(model: Model, editing: Editing) {
  const session = useSession().data;
  const writing = useCompose(useMemo(() => collectionOf(model.name), [model.name]));
  const [target, setTarget] = useState("");
  const isBlank = !editing.stored && !editing.isDirty;

  // An LLM cannot know the address of a better file, so one that an editor chose stays.
  const written = model.fields
    .filter(({ name }) => (target ? name === target : writing.status === "done" || valueAt(writing.value, name) !== undefined))
    .filter((field) => !field.form?.readOnly || field.pipe)
    .filter((field) => !isUpload(field) || isEmpty(valueAt(editing.values, field.name)));
  const proposed = { ...editing.values, ...fieldValues({ ...model, fields: written }, writing.value) };
  return {
    writing,
    session,
    target,
    setTarget,
    isBlank,
    proposal: writing.status === "streaming" || writing.status === "done" ? proposed : undefined,
    canWrite: (field: Field) =>
      Boolean(session?.llm) && !isMade(field) && !field.form?.readOnly && field.type.kind !== "reference" && !isUpload(field),
    aimAt: (name: string) => {
      setTarget(name);
      document.getElementById(promptId)?.focus();
    },
    ask: (prompt: string) => {
      const value = Object.fromEntries(Object.entries(fieldValues(model, editing.values)).filter(([, value]) => !isEmpty(value)));
      writing.compose({ prompt, save: false, value: isBlank && !target ? undefined : value, fields: target ? [target] : undefined });
    },
  };
}

export function Assistant({ model, editing, assistant }: { model: Model; editing: Editing; assistant: ReturnType<typeof useAssistant> }) {
  const { writing, session, proposal, isBlank } = assistant;
  const [prompt, setPrompt] = useState("");
  const [verb, question] = isBlank ? ["Write", "What should it be about?"] : ["Revise", "What should change?"];
  const accept = () => {
    editing.edit(changedValues(model, editing.values, proposal ?? {}));
    writing.reset();
    setPrompt("");
  };
  const stop = () => {
    writing.cancel();
    writing.reset();
  };

  return (
    <section className="assistant stack" aria-label="AI assistant">
      <h2>
        <Sparkles />
        {`${verb} with AI`}
      </h2>
      {!session?.llm ? (
        <p className="hint">
          No LLM is set up. Add a provider’s key to <code>.env</code> and restart.
        </p>
      ) : (
        <form onSubmit={submitting(() => assistant.ask(prompt))}>
          <fieldset className="stack" disabled={proposal !== undefined}>
            <PromptBox
              id={promptId}
              aria-label="Prompt"
              placeholder={question}
              value={prompt}
              onChange={(event) => setPrompt(event.target.value)}
            />
            <div className="spread">
              <select aria-label="What to write" value={assistant.target} onChange={(event) => assistant.setTarget(event.target.value)}>
                <option value="">The whole entry</option>
                {model.fields.filter(assistant.canWrite).map(({ name }) => (
                  <option key={name} value={name}>
                    Only {fieldLabel(model, name).toLowerCase()}
                  </option>
                ))}
              </select>
              <button>{verb}</button>
            </div>
          </fieldset>
        </form>
      )}
      {session?.placeholder && <PlaceholderBadge />}
      {writing.status === "streaming" && (
        <div className="spread">
          <p className="working" role="status">
            Writing…
          </p>
          <button onClick={stop}>Stop</button>
        </div>
      )}
      <Problem error={writing.error}>{writing.job && <button onClick={writing.retry}>Try again</button>}</Problem>
      {writing.status === "done" && proposal && (
        <>
          {!isBlank && <Diff model={model} before={editing.values} after={proposal} />}
          <div className="actions">
            <button onClick={writing.reset}>Discard</button>
            <button className="primary" autoFocus onClick={accept}>
              Accept
            </button>
          </div>
        </>
      )}
    </section>
  );
}
