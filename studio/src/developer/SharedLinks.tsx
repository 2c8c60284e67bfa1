import { path, send } from "../api/http";
import { useAction, usePages } from "../api/queries";
import { confirm } from "../ui/overlays";
import { Table } from "../ui/Table";

interface Share {
  key: string;
  url: string;
  model: string;
  prompt: string | null;
  actor: string | null;
}

const withdrawing = { title: "Withdraw this link?", detail: "Whoever has it can no longer read the result.", action: "Withdraw" };

export function SharedLinks() {
  const shares = usePages<Share>("/api/shares");
  const withdraw = useAction((key: string) => send("DELETE", path`/api/shares/${key}`), "Withdrawn");
  return (
    <Table
      list={shares}
      empty={["No shared links", "A result that someone shares from an app page is listed here."]}
      columns={{
        Result: ({ url, prompt }) => (
          <a href={url} target="_blank" rel="noreferrer">
            {prompt?.slice(0, 120) ?? url}
          </a>
        ),
        Model: ({ model }) => model,
        By: ({ actor }) => actor ?? "Unknown",
        Actions: ({ key }) => <button onClick={() => confirm(withdrawing, () => withdraw.mutate(key))}>Withdraw</button>,
      }}
    />
  );
}
