import { useState } from "react";
import { path, send } from "../api/http";
import { useAction, usePages } from "../api/queries";
import { submitting } from "../ui/browser";
import { Code } from "../ui/Code";
import { Dialog } from "../ui/Dialog";
import { formatDate } from "../ui/format";
import { Problem } from "../ui/Notice";
import { confirm } from "../ui/overlays";
import { Table } from "../ui/Table";

const scopes = {
  "content:read": "Read published entries. Safe in a browser",
  "content:preview": "Also preview drafts. Keep it on your server",
  "content:write": "Read and write all entries and assets",
  compose: "Have the LLM write drafts",
  admin: "Everything, the schema included",
};

const revoking = { title: "Revoke this token?", detail: "Whatever uses it stops working at once.", action: "Revoke" };

export function Tokens() {
  const tokens = usePages<{ id: string; name: string; scopes: string[]; createdAt: string }>("/api/tokens");
  const revoke = useAction((id: string) => send("DELETE", path`/api/tokens/${id}`), "Revoked");
  const [isAdding, setAdding] = useState(false);
  return (
    <>
      <div className="spread">
        <p className="hint">Sites, scripts and agents call the API with a token.</p>
        <button className="primary" onClick={() => setAdding(true)}>
          New token
        </button>
      </div>
      <Table
        list={tokens}
        empty={["No tokens yet", "Make one for each program that calls the API."]}
        columns={{
          Name: (token) => token.name || token.id,
          Scopes: (token) => token.scopes.join(", "),
          Created: (token) => formatDate(token.createdAt),
          Actions: (token) => <button onClick={() => confirm(revoking, () => revoke.mutate(token.id))}>Revoke</button>,
        }}
      />
      {isAdding && <NewToken onClose={() => setAdding(false)} />}
    </>
  );
}

function NewToken({ onClose }: { onClose: () => void }) {
  const create = useAction(({ name, ...chosen }: Record<string, string>) =>
    send<{ token: string }>("POST", "/api/tokens", { json: { name, scopes: Object.keys(chosen) } }),
  );
  return (
    <Dialog title="New token" onClose={onClose}>
      {create.data ? (
        <>
          <p>Copy it now. It is not shown again.</p>
          <Code name="Token" text={create.data.token} />
        </>
      ) : (
        <form className="stack" onSubmit={submitting(create.mutate)}>
          <label>
            Name
            <input name="name" required />
          </label>
          {Object.entries(scopes).map(([scope, meaning]) => (
            <label key={scope} className="check">
              <input type="checkbox" name={scope} defaultChecked={scope === "content:read"} />
              <code>{scope}</code>
              <span className="hint">{meaning}</span>
            </label>
          ))}
          <Problem error={create.error} />
          <div className="actions">
            <button className="primary" disabled={create.isPending}>
              Create token
            </button>
          </div>
        </form>
      )}
    </Dialog>
  );
}
