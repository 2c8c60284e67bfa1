import { CircleUser } from "lucide-react";
import { useState } from "react";
import { basePath } from "../api/base";
import { send } from "../api/http";
import { useAction, type User } from "../api/queries";
import { submitting } from "../ui/browser";
import { Dialog } from "../ui/Dialog";
import { label } from "../ui/format";
import { Menu } from "../ui/Menu";
import { Problem } from "../ui/Notice";
import { toast } from "../ui/overlays";
import { applyTheme, themes } from "./theme";

export function AccountMenu({ user }: { user: User }) {
  const [isChanging, setChanging] = useState(false);
  const name = user.email ?? "Admin by link";
  // A new page forgets everything that was read.
  const signOut = useAction(() => send("DELETE", "/api/session").then(() => location.assign(`${basePath}/studio`)), "Signed out");
  return (
    <>
      <Menu
        className="account"
        name={`Account: ${name}`}
        face={
          <>
            <CircleUser />
            <span>{name}</span>
          </>
        }
      >
        {themes.map((theme) => (
          <button key={theme} onClick={() => applyTheme(theme)}>
            {label(theme)} theme
          </button>
        ))}
        <hr />
        {user.email && <button onClick={() => setChanging(true)}>Change password</button>}
        <button onClick={() => signOut.mutate()}>Sign out</button>
      </Menu>
      {isChanging && <PasswordDialog onClose={() => setChanging(false)} />}
    </>
  );
}

function PasswordDialog({ onClose }: { onClose: () => void }) {
  const change = useAction(async (json: object) => {
    await send("POST", "/api/session/password", { json });
    toast("Password changed");
    onClose();
  });
  return (
    <Dialog title="Change password" onClose={onClose}>
      <form className="stack" onSubmit={submitting(change.mutate)}>
        <label>
          Current password
          <input name="current" type="password" autoComplete="current-password" required />
        </label>
        <label>
          New password
          <input name="password" type="password" autoComplete="new-password" required />
        </label>
        <Problem error={change.error} />
        <div className="actions">
          <button className="primary" disabled={change.isPending}>
            Change password
          </button>
        </div>
      </form>
    </Dialog>
  );
}
