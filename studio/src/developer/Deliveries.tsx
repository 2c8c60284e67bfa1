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

function DisabledWebhooks() {
  const webhooks = usePages<{ url: string; disabledAt: string | null }>("/api/webhooks");
  const enable = useAction((url: string) => send("POST", "/api/webhooks/enable", { json: { url } }), "Turned on");
  return webhooks.data?.map(
    ({ url, disabledAt }) =>
      disabledAt && (
        <div key={url} className="notice bad" role="status">
          <div>
            <strong>{url}</strong> said that it is gone, and has been off since {formatDate(disabledAt)}. Its deliveries are waiting.
          </div>
          <button onClick={() => enable.mutate(url)}>Turn on</button>
        </div>
      ),
  );
}

export function Deliveries() {
  return (
    <>
      <DisabledWebhooks />
      <DeliveryLog />
    </>
  );
}

function DeliveryLog() {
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
