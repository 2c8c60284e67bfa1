import "../assets/assets.css";
import "./library.css";
import { useEffect, useState } from "react";
import { Link, useNavigate, useParams } from "react-router";
import { baseUrl } from "../api/base";
import { path, statusOf } from "../api/http";
import { filenameOf, hasPicture, readablePath, useAsset, type UsedAsset, variantAddress, markdownOf } from "../assets/asset";
import { Thumbnail } from "../assets/Thumbnail";
import { LeaveGuard } from "../editor/LeaveGuard";
import { copy, useSaveKey } from "../ui/browser";
import { formatDate, formatSize } from "../ui/format";
import { FileLink } from "../ui/Media";
import { Badge, Missing, PendingPage } from "../ui/Notice";
import { Page } from "../ui/Page";
import { DeleteDialog } from "./DeleteDialog";
import { DetailsForm } from "./DetailsForm";
import { FocusPicker } from "./FocusPicker";
import { ReplaceDialog } from "./ReplaceDialog";
import { useDetails } from "./useDetails";
import { Uses } from "./Uses";

const largeVariant = { w: 1400, h: 1000 };

export function AssetPage() {
  const { name } = useParams();
  const asset = useAsset(name);
  if (statusOf(asset.error) === 404) return <Missing>This asset does not exist, or has been deleted.</Missing>;
  return asset.data ? <Opened key={name} asset={asset.data} /> : <PendingPage query={asset} />;
}

function Opened({ asset }: { asset: UsedAsset }) {
  const details = useDetails(asset);
  const [dialog, setDialog] = useState<"replace" | "delete">();

  // Edits to an asset that was deleted or replaced are not worth a question.
  const [next, setNext] = useState<string>();
  const navigate = useNavigate();
  useEffect(() => {
    if (next) void navigate(next, { replace: true });
  }, [next, navigate]);

  useSaveKey(details.save);

  return (
    <Page
      title={filenameOf(asset)}
      above={<Link to="/studio/assets">Assets</Link>}
      beside={
        <>
          {asset.private && <Badge state="private" />}
          {details.isDirty && <Badge state="warning">Unsaved</Badge>}
        </>
      }
      actions={
        <>
          <button onClick={() => setDialog("delete")}>Delete</button>
          <button
            disabled={asset.uses === 0}
            title={asset.uses === 0 ? "No entry uses it" : undefined}
            onClick={() => setDialog("replace")}
          >
            Replace everywhere
          </button>
          <button className="primary" form="asset-details" aria-disabled={!details.isDirty}>
            Save
          </button>
        </>
      }
    >
      {asset.problem && <p className="notice bad">{asset.problem.message}</p>}
      <div className="asset-page">
        {hasPicture(asset) && asset.width !== null && asset.height !== null ? (
          <FocusPicker
            address={variantAddress(readablePath(asset), largeVariant)}
            shape={asset.width / asset.height}
            focus={details.values.focus}
            onChange={(focus) => details.edit({ focus })}
          />
        ) : (
          <Thumbnail asset={asset} />
        )}
        <div className="stack">
          <DetailsForm id="asset-details" asset={asset} details={details} />
          <Facts asset={asset} />
          <section className="stack">
            <h2>Used in</h2>
            <Uses asset={asset} />
          </section>
        </div>
      </div>
      {dialog === "replace" && (
        <ReplaceDialog
          asset={asset}
          onReplaced={({ name }) => setNext(path`/studio/assets/${name}`)}
          onClose={() => setDialog(undefined)}
        />
      )}
      {dialog === "delete" && (
        <DeleteDialog asset={asset} onDeleted={() => setNext("/studio/assets")} onClose={() => setDialog(undefined)} />
      )}
      <LeaveGuard subject="asset" hasUnsaved={() => !next && details.isDirty} />
    </Page>
  );
}

function Facts({ asset }: { asset: UsedAsset }) {
  const facts = {
    Dimensions: asset.width !== null && asset.height !== null && `${asset.width} × ${asset.height} pixels`,
    Size: formatSize(asset.size),
    Type: asset.contentType,
    Uploaded: formatDate(asset.createdAt),
  };
  return (
    <section className="stack">
      <dl>
        {Object.entries(facts).map(
          ([name, fact]) =>
            fact && (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{fact}</dd>
              </div>
            ),
        )}
      </dl>
      <FileLink url={readablePath(asset)}>Open the original</FileLink>
      <div className="spread">
        <button onClick={() => void copy(baseUrl + readablePath(asset))}>Copy address</button>
        <button onClick={() => void copy(markdownOf(asset))}>Copy as Markdown</button>
      </div>
      {asset.private && <p className="hint">This file is private, so a copied address stops working within an hour.</p>}
    </section>
  );
}
