import { lineScalar } from "../parts/lineScalar";
import type { Scalar } from "../Scalar";

export default lineScalar("url", false) satisfies Scalar;
