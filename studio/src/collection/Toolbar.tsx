import { ListFilter, X } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";
import type { Model } from "../schema/types";
import { useSettled } from "../ui/browser";
import { ColumnMenu, type Columns } from "./columns";
import { FilterDialog, FilterName } from "./FilterDialog";
import type { Filter, View } from "./view";

export function Toolbar({ model, view, columns, isBusy }: { model: Model; view: View; columns: Columns; isBusy: boolean }) {
  const [isFiltering, setFiltering] = useState(false);
  const setFilters = (filters: Filter[]) => view.change({ filter: filters.map((filter) => JSON.stringify(filter)) });
  return (
    <div className="toolbar">
      <SearchBox view={view} />
      <select aria-label="Status" value={view.status} onChange={(event) => view.change({ status: event.target.value })}>
        <option value="">Any status</option>
        <option value="published">Published</option>
        <option value="draft">Draft</option>
        <option value="archived">Archived</option>
      </select>
      <button onClick={() => setFiltering(true)}>
        <ListFilter />
        Filter
      </button>
      <ColumnMenu columns={columns} />
      {view.filters.map((filter, i) => (
        <button key={i} className="chip" title="Remove this filter" onClick={() => setFilters(view.filters.toSpliced(i, 1))}>
          <FilterName model={model} filter={filter} />
          <X />
        </button>
      ))}
      {isBusy && (
        <span className="working" role="status">
          Looking…
        </span>
      )}
      {isFiltering && (
        <FilterDialog model={model} onAdd={(filter) => setFilters([...view.filters, filter])} onClose={() => setFiltering(false)} />
      )}
    </div>
  );
}

function SearchBox({ view }: { view: View }) {
  // What is typed leads the address until typing pauses; after that the address leads, so that Back works.
  const [typed, setTyped] = useState<string>();
  const settled = useSettled(typed);
  if (typed === view.text) setTyped(undefined);

  const search = useEffectEvent((q: string) => view.change({ q }));
  useEffect(() => {
    if (settled !== undefined) search(settled);
  }, [settled]);
  return (
    <input
      type="search"
      aria-label="Search"
      placeholder="Search"
      value={typed ?? view.text}
      onChange={(event) => setTyped(event.target.value)}
    />
  );
}
