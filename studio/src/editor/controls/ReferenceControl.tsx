import { ExternalLink, X } from "lucide-react";
import { type KeyboardEvent, useEffect, useRef, useState } from "react";
import { Link } from "react-router";
import { path, send, statusOf } from "../../api/http";
import { type Page, useGet } from "../../api/queries";
import { findModel, nameOf, useSchema } from "../../schema/lookup";
import { labelOf } from "../../schema/labels";
import type { Entry, Model } from "../../schema/types";
import { useSettled } from "../../ui/browser";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { Badge } from "../../ui/Notice";
import { toast } from "../../ui/overlays";
import { searchFor } from "../../values/search";
import { titleField, titleOf } from "../../values/title";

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
  const queryFor = (text: string) => {
    const { search, where } = searchFor(model, text);
    return { search, where: JSON.stringify(where), select, limit: 8, orderBy: search ? undefined : "-createdAt" };
  };
  const isExact = (entry: Entry) => Number(titleOf(model, entry).toLowerCase() === typed?.trim().toLowerCase());
  const ranked = ({ items }: Page<Entry>) => items.toSorted((a, b) => isExact(b) - isExact(a));

  const asked = useSettled(typed ?? "");
  const matches = useGet<Page<Entry>>(api, queryFor(asked), { enabled: isOpen });
  // The matches of earlier text must never be chosen.
  const found = asked === typed && matches.data ? ranked(matches.data) : undefined;
  const options = found ?? [];
  const whyNoOptions = found ? "No entries match" : "Searching…";
  const chosen = useGet<Entry>(api + path`/${id}`, { select }, { enabled: id !== "" && !isLocating });
  const standIn = statusOf(chosen.error) === 404 ? `Deleted entry ${id}` : "";
  const shown = chosen.data ? titleOf(model, chosen.data) || "Untitled" : standIn;

  const close = () => setTyped(undefined);
  const choose = (entry: Entry | undefined) => {
    if (entry) control.onChange(entry.id);
    close();
  };
  // Enter can come before the matches do. The form may change until then, so the result goes to the latest onChange.
  const chooseLater = useRef(choose);
  useEffect(() => {
    chooseLater.current = choose;
  });
  const enter = (text: string) => {
    if (found) choose(found[active]);
    else
      send<Page<Entry>>("GET", api, { query: queryFor(text) }).then(
        (page) => chooseLater.current(ranked(page)[0]),
        (error: unknown) => toast((error as Error).message, "bad"),
      );
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "ArrowDown" && !isOpen) setTyped("");
    else if (event.key === "ArrowDown") setActive(Math.max(0, Math.min(active + 1, options.length - 1)));
    else if (event.key === "ArrowUp") setActive(Math.max(active - 1, 0));
    else if (isOpen && event.key === "Enter") enter(typed);
    else if (isOpen && event.key === "Escape") close();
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
            placeholder={`Search ${labelOf(model)}`}
            value={typed ?? shown}
            onKeyDown={onKeyDown}
            onClick={() => setTyped(typed ?? "")}
            onBlur={close}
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
                <p className="hint">{matches.error?.message ?? whyNoOptions}</p>
              ) : (
                <div role="listbox" id={`${input.id}-list`} aria-label={labelOf(model)}>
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
