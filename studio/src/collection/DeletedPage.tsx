import { Link } from "react-router";
import { collectionOf, path } from "../api/http";
import { useAction, usePages } from "../api/queries";
import { labelOf } from "../schema/labels";
import type { Model, Revision } from "../schema/types";
import { WithCollection } from "../shell/WithCollection";
import { formatDate } from "../ui/format";
import { Page } from "../ui/Page";
import { Table } from "../ui/Table";
import { titleOf } from "../values/title";

export function DeletedPage() {
  return <WithCollection>{(model) => <Deleted model={model} />}</WithCollection>;
}

function Deleted({ model }: { model: Model }) {
  const deleted = usePages<Revision>(path`/api/content/${model.name}/deleted`);
  const restore = useAction(
    ({ entry, rev }: Revision) => collectionOf(model.name).restore(entry.id, rev, { incomplete: true }),
    "Restored",
  );
  return (
    <Page title="Deleted entries" above={<Link to={path`/studio/content/${model.name}`}>{labelOf(model)}</Link>}>
      <Table
        list={deleted}
        empty={["Nothing has been deleted", "A deleted entry can be restored from here."]}
        columns={{
          Entry: ({ entry }) => titleOf(model, entry) || "Untitled",
          Deleted: ({ at }) => formatDate(at),
          By: ({ actor }) => actor,
          Actions: (revision) => <button onClick={() => restore.mutate(revision)}>Restore</button>,
        }}
      />
    </Page>
  );
}
