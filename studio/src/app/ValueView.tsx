import { createContext, memo, use } from "react";
import { PlainView } from "../scalars/parts/plain";
import { scalarOf } from "../scalars/scalarOf";
import { findModel, isEmpty, membersOf, useSchema, valueAt } from "../schema/lookup";
import { labelOf } from "../schema/labels";
import type { Field, FieldType, Model } from "../schema/types";
import { asText } from "../ui/format";
import { memberFor } from "../values/members";
import { titleField, titleOf } from "../values/title";
import { Renderer } from "./Renderer";

/** `pipes` has each pipe's state by the JSON Pointer of its output. */
export const ProgressContext = createContext<{ streaming: boolean; pipes: Record<string, string>; retry?: () => void }>({
  streaming: false,
  pipes: {},
});

interface Place {
  value: unknown;
  pointer: string;
  index?: number;
}

/** Any model, readably: its title as a heading and its other fields under their names. */
export function ModelView({ model, value, pointer, index = 0 }: Place & { model: Model }) {
  const { streaming } = use(ProgressContext);
  const title = titleField(model);
  const isTitle = (field: Field) => field === title && !field.renderer && titleOf(model, value).length <= 140;
  // The prompt for a picture is its alternative text, and no part of the result.
  const isShown = (field: Field) => !model.fields.some((other) => other.pipe?.source === field.name && scalarOf(other.type)?.isPicture);
  const Heading = pointer ? "h3" : "h2";

  const view = (
    <article className={pointer ? "part" : "whole"}>
      {model.fields
        .filter(isShown)
        .map((field) =>
          isTitle(field) ? (
            titleOf(model, value) && <Heading key={field.name}>{titleOf(model, value)}</Heading>
          ) : (
            <FieldView
              key={field.name}
              field={field}
              value={valueAt(value, field.name)}
              pointer={`${pointer}/${field.name}`}
              alt={asText(valueAt(value, field.pipe?.source ?? ""))}
            />
          ),
        )}
    </article>
  );
  return model.renderer ? (
    <Renderer name={model.renderer} value={value} index={index} streaming={streaming}>
      {view}
    </Renderer>
  ) : (
    view
  );
}

function FieldView({ field, value, pointer, alt }: Place & { field: Field; alt: string }) {
  const { streaming, pipes, retry } = use(ProgressContext);
  const [name, scalar] = [labelOf(field), scalarOf(field.type)];
  if (isEmpty(value)) {
    if (pipes[pointer] === "failed")
      return (
        <div className="awaited">
          {name} could not be made.{!streaming && <button onClick={retry}>Retry</button>}
        </div>
      );
    return (
      streaming &&
      pipes[pointer] === "running" && (
        <div className="awaited">
          <span className="working">Making {name.toLowerCase()}…</span>
        </div>
      )
    );
  }

  const view = scalar?.isPicture ? (
    <scalar.View value={value} alt={alt || name} />
  ) : (
    <section>
      {!field.itemRenderer && <p className="caption">{name}</p>}
      <ValueView type={field.type} value={value} pointer={pointer} itemRenderer={field.itemRenderer} />
    </section>
  );
  return field.renderer ? (
    <Renderer name={field.renderer} value={value} index={0} streaming={streaming}>
      {view}
    </Renderer>
  ) : (
    view
  );
}

/** A patch keeps the objects that it does not touch, so finished parts are not drawn again. */
const ValueView = memo(function Value({
  type: declared,
  value,
  pointer,
  index,
  itemRenderer,
}: Place & { type: FieldType; itemRenderer?: string }) {
  const schema = useSchema();
  const type = declared.kind === "union" ? (memberFor(membersOf(schema, declared), value) ?? declared) : declared;
  const model = type.kind === "model" && findModel(schema, type.name);
  if (isEmpty(value)) return null;
  if (model) return <ModelView model={model} value={value} pointer={pointer} index={index} />;
  if (type.kind === "list" && Array.isArray(value))
    return <ListView item={type.item} items={value} pointer={pointer} renderer={itemRenderer} />;
  const scalar = scalarOf(type);
  return scalar ? <scalar.View value={value} alt="" /> : <PlainView value={value} />;
});

function ListView({ item, items, pointer, renderer }: { item: FieldType; items: unknown[]; pointer: string; renderer?: string }) {
  const { streaming } = use(ProgressContext);
  const isPlain = membersOf(useSchema(), item).every((member) => member.kind !== "model" && !scalarOf(member)?.isPicture);
  return (
    <ul className={isPlain && !renderer ? undefined : "parts"}>
      {items.map((value, index) => {
        const view = <ValueView type={item} value={value} pointer={`${pointer}/${index}`} index={index} />;
        return (
          <li key={index}>
            {renderer ? (
              <Renderer name={renderer} value={value} index={index} streaming={streaming}>
                {view}
              </Renderer>
            ) : (
              view
            )}
          </li>
        );
      })}
    </ul>
  );
}
