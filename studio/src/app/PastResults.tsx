import { History } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { path } from "../api/http";
import { type Job, usePages } from "../api/queries";
import { Dialog } from "../ui/Dialog";
import { formatDate } from "../ui/format";
import { Badge } from "../ui/Notice";
import { Table } from "../ui/Table";

export function PastResults({ model }: { model: string }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button onClick={() => setOpen(true)}>
        <History />
        Past results
      </button>
      {isOpen && <List model={model} onClose={() => setOpen(false)} />}
    </>
  );
}

function List({ model, onClose }: { model: string; onClose: () => void }) {
  return (
    <Dialog title="Past results" isWide onClose={onClose}>
      <Table
        list={usePages<Job>("/api/jobs", { model, mine: true, limit: 20 })}
        empty={["Nothing yet", "What you make here is kept for you."]}
        columns={{
          Prompt: ({ id, prompt }) => (
            <Link to={path`/app/${model}/${id}`} onClick={onClose}>
              {prompt.slice(0, 120)}
            </Link>
          ),
          State: ({ state }) => <Badge state={state} />,
          Made: ({ createdAt }) => formatDate(createdAt),
        }}
      />
    </Dialog>
  );
}
