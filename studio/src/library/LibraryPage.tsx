import "../assets/assets.css";
import "../ui/toolbar.css";
import { X } from "lucide-react";
import { Link, useSearchParams } from "react-router";
import { path } from "../api/http";
import { AssetGrid } from "../assets/AssetGrid";
import { Page } from "../ui/Page";
import { SearchBox } from "../ui/SearchBox";
import { Uploader } from "./Uploader";

export function LibraryPage() {
  const [parameters, setParameters] = useSearchParams();
  const [search, tag] = [parameters.get("q") ?? "", parameters.get("tag") ?? ""];
  const show = (view: { q: string; tag: string }) =>
    setParameters(
      Object.entries(view).filter(([, value]) => value),
      { replace: search !== "" && view.tag === tag },
    );
  return (
    <Page title="Assets">
      <Uploader />
      <div className="toolbar">
        <SearchBox text={search} onSearch={(q) => show({ q, tag })} />
        {tag && (
          <button className="chip" title="Remove this filter" onClick={() => show({ q: search, tag: "" })}>
            Tag: {tag}
            <X />
          </button>
        )}
      </div>
      <AssetGrid
        query={{ search: search || undefined, tag: tag || undefined }}
        tile={(asset, face) => (
          <Link className="tile" to={path`/studio/assets/${asset.name}`}>
            {face}
          </Link>
        )}
      />
    </Page>
  );
}
