import type { ReactNode } from "react";
import { Empty, Pending } from "./Notice";

interface Listing<T> {
  data: T[] | undefined;
  error: Error | null;
  refetch: () => unknown;
  hasNextPage?: boolean;
  fetchNextPage?: () => unknown;
}

export function ShowMore({ list }: { list: Listing<unknown> }) {
  return (
    list.hasNextPage && (
      <button type="button" className="more" onClick={() => list.fetchNextPage?.()}>
        Show more
      </button>
    )
  );
}

/** A table of a list from the API, with its loading, failed and empty states. `columns` maps each heading to its cell. */
export function Table<T>({
  list,
  columns,
  empty,
}: {
  list: Listing<T>;
  columns: Record<string, (item: T) => ReactNode>;
  empty: [title: string, hint: string];
}) {
  if (!list.data) return <Pending query={list} />;
  if (list.data.length === 0)
    return (
      <Empty title={empty[0]}>
        <p>{empty[1]}</p>
      </Empty>
    );
  return (
    <>
      <div className="table records" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {Object.keys(columns).map((heading) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {list.data.map((item, row) => (
              <tr key={row}>
                {Object.entries(columns).map(([heading, cell]) => (
                  <td key={heading} data-heading={heading}>
                    <div>{cell(item)}</div>
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <ShowMore list={list} />
    </>
  );
}
