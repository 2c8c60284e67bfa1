import "./shell.css";
import { useSearchParams } from "react-router";
import { basePath } from "../api/base";
import { send } from "../api/http";
import { useAction } from "../api/queries";
import { submitting, useTitle } from "../ui/browser";
import { Problem } from "../ui/Notice";

export function SignInForm() {
  const signIn = useAction((json: object) => send("POST", "/api/session", { json }));
  return (
    <form className="stack" onSubmit={submitting(signIn.mutate)}>
      <label>
        Email
        <input name="email" type="email" autoComplete="username" required autoFocus />
      </label>
      <label>
        Password
        <input name="password" type="password" autoComplete="current-password" required />
      </label>
      <Problem error={signIn.error} />
      <button className="primary" disabled={signIn.isPending}>
        Sign in
      </button>
    </form>
  );
}

export function SignIn() {
  const [search] = useSearchParams();
  useTitle("Sign in · Quoin");
  return (
    <main className="sign-in stack">
      <img src={`${basePath}/studio/static/icon.svg`} alt="" width={36} height={36} />
      <h1>Sign in to Quoin</h1>
      {search.get("link") === "used" && <p className="notice">That link has been used or has expired. Restart the server for a new one.</p>}
      <SignInForm />
      <p className="hint">
        No account? An admin can add one, or run <code>quoin user add</code>.
      </p>
    </main>
  );
}
