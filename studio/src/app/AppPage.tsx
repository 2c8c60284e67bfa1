import { ArrowUp, Plus, Square } from "lucide-react";
import { useEffect, useEffectEvent, useMemo, useState } from "react";
import { Link, useNavigate, useParams } from "react-router";
import { collectionOf, path, statusOf, useCompose } from "../api/http";
import { useGet } from "../api/queries";
import { findModel } from "../schema/lookup";
import { SignIn } from "../shell/SignIn";
import { submitting, useTitle } from "../ui/browser";
import { label } from "../ui/format";
import { Missing, PendingPage, Problem } from "../ui/Notice";
import { PromptBox } from "../ui/PromptBox";
import { PastResults } from "./PastResults";
import { type App, Result } from "./Result";
import { ShareButton } from "./ShareButton";
import { ProgressContext } from "./ValueView";

export function AppPage() {
  const app = useGet<App>(path`/api/apps/${useParams().model ?? ""}`);
  if (statusOf(app.error) === 401) return <SignIn />;
  if (app.data) return <Conversation key={app.data.model} app={app.data} />;
  return <main>{statusOf(app.error) === 404 ? <Missing>There is no app at this address.</Missing> : <PendingPage query={app} />}</main>;
}

/** A compose whose job is in the address: a new job changes the address, and a new address opens its job. */
function useAddressedCompose(model: string) {
  const writing = useCompose(useMemo(() => collectionOf(model), [model]));
  const { job } = useParams();
  const navigate = useNavigate();

  const open = useEffectEvent((job: string | undefined) => {
    if (!job) writing.reset();
    else if (job !== writing.job) writing.follow(job);
  });
  const announce = useEffectEvent((started: string | undefined) => {
    if (started && started !== job) void navigate(path`/app/${model}/${started}`);
  });
  useEffect(() => open(job), [job]);
  useEffect(() => announce(writing.job), [writing.job]);
  return { writing, job };
}

function Conversation({ app }: { app: App }) {
  const { writing, job } = useAddressedCompose(app.model);
  const { status, pipes, retry } = writing;
  const [prompt, setPrompt] = useState("");
  const [name, streaming] = [label(app.model), status === "streaming"];
  useTitle(name);

  // A follow-up that is refused or fails must not lose the result that it was to refine.
  const [last, setLast] = useState<typeof writing.result>();
  if (writing.result && writing.result !== last) setLast(writing.result);
  const [asked, setAsked] = useState<{ prompt: string; refines?: typeof last }>();
  const isRefiningLast = Boolean(job) && asked?.refines === last;
  const base = writing.result || isRefiningLast ? last : undefined;
  const value = writing.value ?? base;
  // A past result may be from another provider than the server has now.
  const placeholder = status === "done" ? writing.isPlaceholder === true : app.placeholder;

  const send = () => {
    if (streaming) return;
    writing.compose({ prompt, entry: base?.id });
    setAsked({ prompt, refines: base });
    setPrompt("");
  };
  const again = () => (writing.job ? retry() : asked && writing.compose({ prompt: asked.prompt, entry: asked.refines?.id }));

  return (
    <div className="app" data-idle={status === "idle"}>
      <header>
        <h1>{name}</h1>
        <PastResults model={app.model} />
        {job && (
          <Link className="button" to={path`/app/${app.model}`}>
            <Plus />
            New
          </Link>
        )}
      </header>
      <main>
        {status === "idle" && (
          <div className="welcome">
            <h2>What should your {name.toLowerCase()} be about?</h2>
            <p className="hint">
              {findModel(app.schema, app.model)?.description ?? "Describe it and press Enter. You can refine it afterwards."}
            </p>
          </div>
        )}
        {value && (
          <ProgressContext value={{ streaming, pipes, retry }}>
            <Result
              app={{ ...app, placeholder }}
              value={value}
              isWhole={status === "done"}
              actions={writing.job && <ShareButton job={writing.job} />}
            />
          </ProgressContext>
        )}
        <div className="composer stack">
          {streaming && (
            <p className="working" role="status">
              Writing…
            </p>
          )}
          <Problem error={writing.error}>
            <button onClick={again}>Try again</button>
          </Problem>
          <form onSubmit={submitting(send)}>
            <PromptBox
              aria-label="Prompt"
              autoFocus
              placeholder={base ? "Ask for a change" : "Describe what you want"}
              value={prompt}
              onChange={(event) => setPrompt(event.target.value)}
            />
            {streaming ? (
              <button key="stop" type="button" className="icon" aria-label="Stop" onClick={writing.cancel}>
                <Square />
              </button>
            ) : (
              <button className="icon primary" aria-label="Send">
                <ArrowUp />
              </button>
            )}
          </form>
        </div>
      </main>
    </div>
  );
}
