import "./app.css";
import { Download, Printer } from "lucide-react";
import type { ReactNode } from "react";
import { fieldValues, findModel, SchemaContext } from "../schema/lookup";
import type { Schema } from "../schema/types";
import { download } from "../ui/browser";
import { PlaceholderBadge } from "../ui/Notice";
import { RendererWatcher } from "./Renderer";
import { ModelView } from "./ValueView";

export interface App {
  model: string;
  schema: Schema;
  placeholder: boolean;
}

export function Result({ app, value, isWhole, actions }: { app: App; value: unknown; isWhole: boolean; actions?: ReactNode }) {
  const model = findModel(app.schema, app.model);
  return (
    model && (
      <SchemaContext value={app.schema}>
        <div className="spread result-bar">
          <span>{app.placeholder && <PlaceholderBadge />}</span>
          {isWhole && (
            <div className="actions">
              <button onClick={() => download(`${model.name}.json`, JSON.stringify(fieldValues(model, value), null, 2))}>
                <Download />
                JSON
              </button>
              <button onClick={() => print()}>
                <Printer />
                Print
              </button>
              {actions}
            </div>
          )}
        </div>
        <ModelView model={model} value={value} pointer="" />
        <RendererWatcher />
      </SchemaContext>
    )
  );
}
