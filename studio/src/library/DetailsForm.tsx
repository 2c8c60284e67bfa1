import { Link } from "react-router";
import { path } from "../api/http";
import type { Asset } from "../assets/asset";
import { submitting } from "../ui/browser";
import { Problem } from "../ui/Notice";
import type { Details } from "./useDetails";

export function DetailsForm({ id, asset, details }: { id: string; asset: Asset; details: Details }) {
  const { values, edit } = details;
  const isPicture = asset.contentType.startsWith("image/");
  return (
    <form id={id} className="stack" onSubmit={submitting(details.save)}>
      <Problem error={details.error} />
      <label>
        File name
        <input value={values.filename} onChange={(event) => edit({ filename: event.target.value })} />
      </label>
      <div className="detail">
        <label htmlFor={`${id}-alt`}>{isPicture ? "Alt text" : "Description"}</label>
        <textarea
          id={`${id}-alt`}
          aria-describedby={`${id}-alt-hint`}
          value={values.alt}
          onChange={(event) => edit({ alt: event.target.value })}
        />
        <p id={`${id}-alt-hint`} className="hint">
          {isPicture ? "What the picture shows, for people who cannot see it." : "What the file holds. Your site reads it as alt."}
        </p>
      </div>
      <div className="detail">
        <label>
          Tags
          <input placeholder="With commas between them" value={values.tags} onChange={(event) => edit({ tags: event.target.value })} />
        </label>
        {asset.tags.length > 0 && (
          <p className="facts hint">
            More with
            {asset.tags.map((tag) => (
              <Link key={tag} className="badge" to={path`/studio/assets?tag=${tag}`}>
                {tag}
              </Link>
            ))}
          </p>
        )}
      </div>
    </form>
  );
}
