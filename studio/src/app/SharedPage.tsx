import { useParams } from "react-router";
import { path, statusOf } from "../api/http";
import { useGet } from "../api/queries";
import { useTitle } from "../ui/browser";
import { label } from "../ui/format";
import { Missing, PendingPage } from "../ui/Notice";
import { type App, Result } from "./Result";

export function SharedPage() {
  const { model = "", key = "" } = useParams();
  const shared = useGet<App & { value: unknown }>(path`/api/shared/${key}`);
  useTitle(label(model));
  const standIn = statusOf(shared.error) === 404 ? <Missing>{shared.error?.message}</Missing> : <PendingPage query={shared} />;
  return (
    <div className="app">
      <header>
        <h1>{label(model)}</h1>
      </header>
      <main>{shared.data ? <Result app={shared.data} value={shared.data.value} isWhole /> : standIn}</main>
    </div>
  );
}
