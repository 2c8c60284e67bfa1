import "./collection.css";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Ellipsis, Plus } from "lucide-react";
import { useState } from "react";
import { Link, Navigate, useLocation, useNavigate } from "react-router";
import { basePath } from "../api/base";
import { path, send, statusOf } from "../api/http";
import { type Page as Listed, useGet } from "../api/queries";
import { labelOf } from "../schema/labels";
import type { Entry, Model } from "../schema/types";
import { WithCollection } from "../shell/WithCollection";
import { count } from "../ui/format";
import { Menu } from "../ui/Menu";
import { Empty, Pending, PendingPage, Problem } from "../ui/Notice";
import { Page } from "../ui/Page";
import { titleField } from "../values/title";
import { BulkActions } from "./BulkActions";
import { useColumns } from "./columns";
import { EntryTable } from "./EntryTable";
import { ImportDialog } from "./ImportDialog";
import { Toolbar } from "./Toolbar";
import { useView } from "./view";

export function CollectionPage() {
  return <WithCollection>{(model) => (model.singleton ? <Singleton model={model} /> : <Collection model={model} />)}</WithCollection>;
}

/** There is nothing to list, so it leads straight to the form. */
function Singleton({ model }: { model: Model }) {
  const found = useQuery({
    queryKey: ["singleton", model.name],
    queryFn: () => send<Listed<Entry>>("GET", path`/api/content/${model.name}`, { query: { select: "id" } }),
    gcTime: 0,
  });
  if (!found.data) return <PendingPage query={found} />;
  const id = found.data.items[0]?.id;
  return <Navigate replace to={path`/studio/content/${model.name}` + (id ? path`/entries/${id}` : "/new")} />;
}

/** Without its index, the natural order works out a key for every entry. */
const mostSortedNaturally = 50_000;

function Collection({ model }: { model: Model }) {
  const view = useView(model);
  const navigate = useNavigate();
  const cameFromPageBefore = useLocation().state === "next";
  const [chosen, setChosen] = useState<string[]>([]);
  const [isImporting, setImporting] = useState(false);

  const choice = useColumns(model);
  const columns = choice.shown;
  const api = path`/api/content/${model.name}`;
  const here = path`/studio/content/${model.name}`;
  // Counting can take longer than a page, so the table waits for it only where the count decides the order.
  const counted = useGet<{ count: number }>(`${api}/count`, view.query);
  const total = counted.data?.count;
  const sortsWithoutIndex = model.fields.some((field) => [field.name, `-${field.name}`].includes(view.sort ?? "") && !field.naturalIndex);
  const query = {
    ...view.query,
    draft: true,
    orderBy: view.sort,
    collation: sortsWithoutIndex && (total ?? 0) > mostSortedNaturally ? undefined : "natural",
    cursor: view.cursor,
    select: [titleField(model)?.name ?? "id", ...columns.map((field) => field.name), "updatedAt", "_status", "_rev"].join(),
    include: columns.flatMap((field) => (field.type.kind === "reference" ? [field.name] : [])).join() || undefined,
  };
  const page = useQuery({
    queryKey: [api, query],
    queryFn: ({ signal }) => send<Listed<Entry> & { unpublished?: string[] }>("GET", api, { query, signal }),
    placeholderData: keepPreviousData,
    enabled: !sortsWithoutIndex || !counted.isPending,
  });
  const selected = page.data?.items.filter((entry) => chosen.includes(entry.id)) ?? [];
  const nextCursor = page.isPlaceholderData ? undefined : page.data?.nextCursor;

  const listing = () => {
    // A bookmark can name a field that has since been renamed.
    if (statusOf(page.error) === 400)
      return (
        <Problem error={page.error}>
          <Link className="button" to={here}>
            Show all
          </Link>
        </Problem>
      );
    if (!page.data) return <Pending query={page} />;
    if (page.data.items.length > 0)
      return (
        <EntryTable
          model={model}
          columns={columns}
          view={view}
          entries={page.data.items}
          unpublished={page.data.unpublished ?? []}
          chosen={chosen}
          onChoose={setChosen}
          isStale={page.isPlaceholderData}
        />
      );
    if (view.query.where ?? view.query.search ?? view.cursor)
      return (
        <Empty title="No entries match">
          <p>Search and filters do not look at unpublished changes.</p>
          <Link className="button" to={here}>
            Show all
          </Link>
        </Empty>
      );
    return (
      <Empty title="No entries yet">
        <p>Write the first one, or bring in a CSV or JSON file.</p>
        <div className="actions">
          <button onClick={() => setImporting(true)}>Import a file</button>
          <Link className="button" to={`${here}/new`}>
            Write an entry
          </Link>
        </div>
      </Empty>
    );
  };

  return (
    <Page
      title={labelOf(model)}
      beside={total !== undefined && <span className="hint">{count(total, "entry", "entries")}</span>}
      actions={
        <>
          <Menu name="More actions" className="icon" face={<Ellipsis />}>
            <button onClick={() => setImporting(true)}>Import…</button>
            <a href={`${basePath}${api}/export?format=csv`} download>
              Export all as CSV
            </a>
            <a href={`${basePath}${api}/export?format=json`} download>
              Export all as JSON
            </a>
            <hr />
            <Link to={`${here}/deleted`}>Deleted entries</Link>
          </Menu>
          <Link className="button primary" to={`${here}/new`}>
            <Plus />
            New entry
          </Link>
        </>
      }
    >
      {model.description && <p className="hint">{model.description}</p>}
      <Toolbar model={model} view={view} columns={choice} isBusy={page.isPlaceholderData} />
      <BulkActions model={model} entries={selected} onDone={() => setChosen([])} />
      {listing()}
      {(view.cursor ?? nextCursor) && (
        <nav className="actions" aria-label="Pages">
          <button disabled={!view.cursor} onClick={() => view.change({})}>
            First
          </button>
          <button disabled={!cameFromPageBefore} onClick={() => void navigate(-1)}>
            Previous
          </button>
          <button disabled={!nextCursor} onClick={() => view.change({ cursor: nextCursor ?? undefined }, "next")}>
            Next
          </button>
        </nav>
      )}
      {isImporting && <ImportDialog model={model} onClose={() => setImporting(false)} />}
    </Page>
  );
}
