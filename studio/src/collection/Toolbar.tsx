import "../ui/toolbar.css";
import { ListFilter, X } from "lucide-react";
import { useState } from "react";
import type { Model } from "../schema/types";
import { SearchBox } from "../ui/SearchBox";
import { ColumnMenu, type Columns } from "./columns";
import { FilterDialog, FilterName } from "./FilterDialog";
import type { Filter, View } from "./view";

export function Toolbar({ model, view, columns, isBusy }: { model: Model; view: View; columns: Columns; isBusy: boolean }) {
  const [isFiltering, setFiltering] = useState(false);
  const setFilters = (filters: Filter[]) => view.change({ filter: filters.map((filter) => JSON.stringify(filter)) });
  return (
    <div className="toolbar">
      <SearchBox text={view.text} onSearch={(q) => view.change({ q })} />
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
