import { Fragment, type ReactNode } from "react";
import { useParams } from "react-router";
import { findModel, useSchema } from "../schema/lookup";
import type { Model } from "../schema/types";
import { Missing } from "../ui/Notice";

/** Finds the collection that the address names. Moving to another starts its page afresh. */
export function WithCollection({ children }: { children: (model: Model) => ReactNode }) {
  const name = useParams().model;
  const model = findModel(useSchema(), name);
  return model?.stored ? <Fragment key={name}>{children(model)}</Fragment> : <Missing>The schema has no collection “{name}”.</Missing>;
}
