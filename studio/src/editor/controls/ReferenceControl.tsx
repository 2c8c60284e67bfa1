import { ExternalLink, X } from "lucide-react";
import { type KeyboardEvent, useState } from "react";
import { Link } from "react-router";
import { path, statusOf } from "../../api/http";
import { type Page, useGet } from "../../api/queries";
import { findModel, nameOf, titleField, titleOf, useSchema } from "../../schema/lookup";
import { searchFor } from "../../schema/search";
import type { Entry, Model } from "../../schema/types";
import { useSettled } from "../../ui/browser";
import { asText, label } from "../../ui/format";
import { Badge } from "../../ui/Notice";
import { type ControlProps, Frame } from "./Frame";

export function ReferenceControl(control: ControlProps) {
  const id = asText(control.value);
  // In a union of collections, only the server knows which one an id is in.
  const home = useGet<{ model: string }>(path`/api/entries/${id}`, undefined, { enabled: id !== "" && !control.field });
  const model = findModel(useSchema(), home.data?.model ?? nameOf(control.type));
  return model && <Picker control={control} model={model} id={id} isLocating={home.isLoading} />;
}

function Picker({ control, model, id, isLocating }: { control: ControlProps; model: Model; id: string; isLocating: boolean }) {
  const [typed, setTyped] = useState<string>();
  const [active, setActive] = useState(0);
  const isOpen = typed !== undefined;

  const api = path`/api/content/${model.name}`;
  const select = `${titleField(model)?.name ?? "id"},_status`;
  const { search, where } = searchFor(model, useSettled(typed ?? ""));
  const matches = useGet<Page<Entry>>(
    api,
    { search, where: JSON.stringify(where), select, limit: 8, orderBy: search ? undefined : "-createdAt" },
    { enabled: isOpen },
  );
  const chosen = useGet<Entry>(api + path`/${id}`, { select }, { enabled: id !== "" && !isLocating });
  const options = matches.data?.items ?? [];
  const shown = chosen.data ? titleOf(model, chosen.data) || "Untitled" : statusOf(chosen.error) === 404 ? `Deleted entry ${id}` : "";

  const choose = (entry: Entry | undefined) => {
    if (entry) control.onChange(entry.id);
    setTyped(undefined);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "ArrowDown" && !isOpen) setTyped("");
    else if (event.key === "ArrowDown") setActive(Math.min(active + 1, options.length - 1));
    else if (event.key === "ArrowUp") setActive(Math.max(active - 1, 0));
    else if (isOpen && (event.key === "Enter" || event.key === "Escape")) choose(event.key === "Enter" ? options[active] : undefined);
    else return;
    event.preventDefault();
  };

  return (
    <Frame control={control}>
      {(input) => (
        <div className="picker">
          <input
            {...input}
            role="combobox"
            autoComplete="off"
            aria-expanded={isOpen && options.length > 0}
            aria-controls={`${input.id}-list`}
            aria-activedescendant={isOpen && options[active] ? `${input.id}-${active}` : undefined}
            placeholder={`Search ${label(model.name)}`}
            value={typed ?? shown}
            onKeyDown={onKeyDown}
            onClick={() => setTyped(typed ?? "")}
            onBlur={() => setTyped(undefined)}
            onChange={(event) => {
              setTyped(event.target.value);
              setActive(0);
            }}
          />
          {id && (
            <>
              <Link
                className="button icon"
                aria-label={`Open ${control.name}`}
                target="_blank"
                to={path`/studio/content/${model.name}/entries/${id}`}
              >
                <ExternalLink />
              </Link>
              <button type="button" className="icon" aria-label={`Clear ${control.name}`} onClick={() => control.onChange(null)}>
                <X />
              </button>
            </>
          )}
          {isOpen && (
            <div className="options" onMouseDown={(event) => event.preventDefault()}>
              {options.length === 0 ? (
                <p className="hint">{matches.error?.message ?? (matches.data ? "No entries match" : "Searching…")}</p>
              ) : (
                <div role="listbox" id={`${input.id}-list`} aria-label={label(model.name)}>
                  {options.map((entry, i) => (
                    <div key={entry.id} id={`${input.id}-${i}`} role="option" aria-selected={i === active} onClick={() => choose(entry)}>
                      {titleOf(model, entry) || "Untitled"} <Badge state={entry._status} />
                    </div>
                  ))}
                </div>
              )}
            </div>
          )}
        </div>
      )}
    </Frame>
  );
}
