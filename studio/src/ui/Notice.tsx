import type { ComponentProps, ReactNode } from "react";
import { useRouteError } from "react-router";
import { QuoinError } from "../api/http";
import { label } from "./format";

export function Problem({ error, children }: { error: Error | null | undefined; children?: ReactNode }) {
  if (!error) return null;
  const details = error instanceof QuoinError ? error.errors : [];
  return (
    <div className="notice bad" role="alert">
      <div>
        {details.length === 0 ? (
          error.message
        ) : (
          <ul>
            {details.map(({ path, message }, i) => (
              <li key={i}>
                {path && <strong>{path}: </strong>}
                {message}
              </li>
            ))}
          </ul>
        )}
      </div>
      {children}
    </div>
  );
}

/** What stands in for a query that has no data yet. */
export function Pending({ query }: { query: { error: Error | null; refetch: () => unknown } }) {
  return query.error ? (
    <Problem error={query.error}>
      <button type="button" onClick={() => query.refetch()}>
        Try again
      </button>
    </Problem>
  ) : (
    <p className="loading" role="status">
      Loading…
    </p>
  );
}

/** The same in place of a whole page. */
export function PendingPage({ query }: ComponentProps<typeof Pending>) {
  return query.error ? (
    <Empty title="This page could not be loaded">
      <p role="alert">{query.error.message}</p>
      <div className="actions">
        <button onClick={() => query.refetch()}>Try again</button>
      </div>
    </Empty>
  ) : (
    <Pending query={query} />
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <div className="empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Missing({ children = "Nothing is at this address." }: { children?: ReactNode }) {
  return (
    <Empty title="Not found">
      <p>{children}</p>
    </Empty>
  );
}

export function Crash() {
  const error = useRouteError();
  return (
    <main>
      <Empty title="This page could not be shown">
        <p>{error instanceof Error && error.message}</p>
        <button onClick={() => location.reload()}>Reload</button>
      </Empty>
    </main>
  );
}

export function Badge({ state, children }: { state: string; children?: ReactNode }) {
  return (
    <span className="badge" data-state={state}>
      {children ?? label(state)}
    </span>
  );
}

export function PlaceholderBadge() {
  return <Badge state="warning">Placeholder content, not written by an LLM</Badge>;
}
