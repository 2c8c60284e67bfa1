import { scalarOf } from "../scalars/scalarOf";
import type { Model } from "../schema/types";
import { titleField } from "./title";

/** Full-text search where the model has it, else a match in its title. */
export function searchFor(model: Model, text: string): { search?: string; where?: object } {
  const words = text.trim();
  if (!words) return {};
  if (model.fields.some((field) => field.searchable)) return { search: words };
  const title = titleField(model);
  return {
    where:
      title && scalarOf(title.type)?.filter?.operators.includes("contains")
        ? { [title.name]: { contains: words, mode: "insensitive" } }
        : { id: words },
  };
}
