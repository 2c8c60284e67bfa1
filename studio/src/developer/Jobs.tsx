import { Link } from "react-router";
import { path } from "../api/http";
import { type Job, usePages } from "../api/queries";
import { formatDate } from "../ui/format";
import { Badge } from "../ui/Notice";
import { Table } from "../ui/Table";

export function Jobs() {
  return (
    <Table
      list={usePages<Job>("/api/jobs")}
      empty={["No jobs yet", "Whatever an LLM writes is listed here, with the tokens that it took."]}
      columns={{
        Prompt: ({ prompt, error }) => (
          <>
            {prompt.slice(0, 120)}
            {error && <p className="error">{error.message}</p>}
          </>
        ),
        Model: ({ model, entry }) => (entry ? <Link to={path`/studio/content/${model}/entries/${entry}`}>{model}</Link> : model),
        State: ({ state }) => <Badge state={state} />,
        LLM: ({ llm }) => llm,
        "Tokens in": ({ usage }) => usage?.inputTokens.toLocaleString(),
        "Tokens out": ({ usage }) => usage?.outputTokens.toLocaleString(),
        By: ({ actor }) => actor,
        Started: ({ createdAt }) => formatDate(createdAt),
      }}
    />
  );
}
