import StringScalar from "../types/String";
import type { Scalar } from "../Scalar";
import { LineControl } from "./LineControl";

/** A text of a certain form, typed on one line. */
export function lineScalar(inputMode: "email" | "url", canBeTitle: boolean): Scalar {
  return { ...StringScalar, canBeTitle, Control: (control) => <LineControl {...control} inputMode={inputMode} /> };
}
