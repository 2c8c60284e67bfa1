import type { FieldType } from "../schema/types";
import type { Scalar } from "./Scalar";

const files = import.meta.glob<Scalar>("./types/*.tsx", { eager: true, import: "default" });

/** The description in the file of the scalar's name. Other kinds of type have none. */
export function scalarOf(type: FieldType): Scalar | undefined {
  if (type.kind !== "scalar") return undefined;
  const scalar = files[`./types/${type.name}.tsx`];
  if (!scalar) throw new Error(`The Studio does not know the scalar "${type.name}". It needs studio/src/scalars/types/${type.name}.tsx.`);
  return scalar;
}
