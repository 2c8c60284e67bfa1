import { path, send } from "../api/http";
import { useAction, usePages } from "../api/queries";
import { formatDate } from "../ui/format";
import { Badge } from "../ui/Notice";
import { Table } from "../ui/Table";

interface Delivery {
  id: string;
  url: string;
  event: string;
  state: string;
  attempts: number;
  createdAt: string;
  log: { status: number | null; error: string | null }[];
}

export function Deliveries() {
  const deliveries = usePages<Delivery>("/api/webhooks/deliveries");
  const retry = useAction((id: string) => send("POST", path`/api/webhooks/deliveries/${id}/retry`), "Queued to be sent again");
  return (
    <Table
      list={deliveries}
      empty={["No deliveries yet", "Add a webhook to quoin.json, and each change to an entry is sent to it."]}
      columns={{
        Event: ({ event }) => <code>{event}</code>,
        Receiver: ({ url }) => url,
        State: ({ state }) => <Badge state={state} />,
        Attempts: ({ attempts }) => attempts,
        "Last answer": ({ log }) => log.at(-1)?.error ?? log.at(-1)?.status,
        Created: ({ createdAt }) => formatDate(createdAt),
        Actions: ({ id }) => <button onClick={() => retry.mutate(id)}>Send again</button>,
      }}
    />
  );
}
