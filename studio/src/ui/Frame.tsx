import { createContext, type ReactNode, use, useId } from "react";
import { isMade } from "../schema/lookup";
import type { Field, FieldType } from "../schema/types";

export interface ControlProps {
  name: string;
  /** As the server's errors spell it: `slides[2].title`. */
  path: string;
  type: FieldType;
  field?: Field;
  /** For an item of a list or a member of a union, the field that holds it. */
  within?: Field;
  value: unknown;
  /** Null unsets. */
  onChange: (value: unknown) => void;
  /** For an item of a list: several values take its place. */
  onMany?: (values: unknown[]) => void;
  /** Enter in a line of text. */
  onEnter?: () => void;
  /** Buttons beside the name. */
  tools?: ReactNode;
}

export const ErrorsContext = createContext<{ path: string; message: string }[]>([]);

interface InputProps {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
  "aria-required": boolean;
}

/** The name, help and errors around an input or, given elements in place of a function, around a group of them. */
export function Frame({
  control,
  extra,
  problem,
  children,
}: {
  control: ControlProps;
  extra?: ReactNode;
  /** Why what is typed is no value yet. */
  problem?: string;
  children: ReactNode | ((input: InputProps) => ReactNode);
}) {
  const { name, path, field, tools } = control;
  const id = useId();
  const isBlankRow = !field && control.value === null;
  const refusals = use(ErrorsContext).filter((error) => error.path === path);
  const reasons = refusals.map(({ message }) => (isBlankRow ? "Fill this in, or remove it." : message));
  const errors = problem ? [problem] : reasons;
  const isInput = typeof children === "function";
  const isRequired = field !== undefined && field.required && !isMade(field);
  const mark = isRequired && <span className="required" aria-hidden="true" />;

  return (
    <div className="field" data-invalid={errors.length > 0} {...(!isInput && { role: "group", "aria-labelledby": id })}>
      <div className="field-head">
        {isInput ? <label htmlFor={id}>{name}</label> : <span id={id}>{name}</span>}
        {mark}
        <span className="tools">
          {extra}
          {tools}
        </span>
      </div>
      {isInput
        ? children({ id, "aria-describedby": `${id}-notes`, "aria-invalid": errors.length > 0, "aria-required": isRequired })
        : children}
      <div id={`${id}-notes`} className="notes">
        {errors.map((message, i) => (
          <p key={i} className="error">
            {message}
          </p>
        ))}
        {field?.description && <p className="hint">{field.description}</p>}
      </div>
    </div>
  );
}
