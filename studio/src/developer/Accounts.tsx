import { useState } from "react";
import { path, send } from "../api/http";
import { useAction, usePages, type User } from "../api/queries";
import { submitting } from "../ui/browser";
import { Dialog } from "../ui/Dialog";
import { label } from "../ui/format";
import { Problem } from "../ui/Notice";
import { confirm } from "../ui/overlays";
import { Table } from "../ui/Table";

export function Accounts() {
  const users = usePages<User>("/api/users");
  const remove = useAction((id: string) => send("DELETE", path`/api/users/${id}`), "Removed");
  const [editing, setEditing] = useState<{ user?: User }>();
  const removing = (user: User) => ({
    title: `Remove ${user.email ?? ""}?`,
    detail: "They are signed out at once. Their entries stay.",
    action: "Remove",
  });
  return (
    <>
      <div className="spread">
        <p className="hint">Editors work on content. Admins also manage tokens, accounts and the schema.</p>
        <button className="primary" onClick={() => setEditing({})}>
          New account
        </button>
      </div>
      <Table
        list={users}
        empty={["No accounts yet", "Add yourself as an admin, to sign in without a link."]}
        columns={{
          Email: (user) => user.email,
          Role: (user) => label(user.role),
          Actions: (user) => (
            <>
              <button onClick={() => setEditing({ user })}>Edit</button>{" "}
              <button onClick={() => confirm(removing(user), () => remove.mutate(user.id))}>Remove</button>
            </>
          ),
        }}
      />
      {editing && (
        <AccountDialog
          user={editing.user}
          role={editing.user?.role ?? (users.data?.length ? "editor" : "admin")}
          onClose={() => setEditing(undefined)}
        />
      )}
    </>
  );
}

function AccountDialog({ user, role, onClose }: { user?: User; role: string; onClose: () => void }) {
  const save = useAction(async ({ password, ...fields }: Record<string, string>) => {
    const json = password ? { ...fields, password } : fields;
    await (user ? send("PATCH", path`/api/users/${user.id}`, { json }) : send("POST", "/api/users", { json }));
    onClose();
  });
  return (
    <Dialog title={user?.email ?? "New account"} onClose={onClose}>
      <form className="stack" onSubmit={submitting(save.mutate)}>
        {!user && (
          <label>
            Email
            <input name="email" type="email" autoComplete="off" required />
          </label>
        )}
        <label>
          Role
          <select name="role" defaultValue={role}>
            <option value="editor">Editor</option>
            <option value="admin">Admin</option>
          </select>
        </label>
        <label>
          {user ? "New password, to change it" : "Password"}
          <input name="password" type="password" autoComplete="new-password" required={!user} />
        </label>
        <Problem error={save.error} />
        <div className="actions">
          <button className="primary" disabled={save.isPending}>
            Save account
          </button>
        </div>
      </form>
    </Dialog>
  );
}
