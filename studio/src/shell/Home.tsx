import { Navigate } from "react-router";
import { path } from "../api/http";
import { useSchema } from "../schema/lookup";

export function Home() {
  const first = useSchema().models.find((model) => model.stored);
  return <Navigate replace to={first ? path`/studio/content/${first.name}` : "/studio/schema"} />;
}
